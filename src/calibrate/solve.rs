//! Linear least squares, for a dozen unknowns at most.

/// The coefficients that make each row's weighted sum closest to its target, by the normal equations. `None` where
/// the columns are so nearly dependent that the data cannot tell them apart.
pub(super) fn least_squares(rows: &[(Vec<f64>, f64)]) -> Option<Vec<f64>> {
    /// The least share of a column's variation that the columns before it must leave unexplained.
    const INDEPENDENCE: f64 = 1e-9;
    let size = rows.first()?.0.len();
    let product =
        |i: usize, j: usize| rows.iter().map(|(row, target)| row[i] * row.get(j).unwrap_or(target)).sum::<f64>();
    let mut matrix: Vec<Vec<f64>> = (0..size).map(|i| (0..=size).map(|j| product(i, j)).collect()).collect();
    // The matrix is positive definite, so no pivoting is needed.
    for column in 0..size {
        let pivot = matrix[column].clone();
        if pivot[column] <= INDEPENDENCE * product(column, column) || !pivot[column].is_finite() {
            return None;
        }
        for (_, row) in matrix.iter_mut().enumerate().filter(|(index, _)| *index != column) {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(value, above)| *value -= factor * above);
        }
    }
    Some(matrix.iter().enumerate().map(|(index, row)| row[size] / row[index]).collect())
}

/// The ratio of the greatest value to the least.
pub(super) fn spread(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min)
}
