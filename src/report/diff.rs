//! A unified diff of a program before and after.

use super::safe;
use crate::syntax::Source;
use similar::{Algorithm, DiffOp, DiffTag};

const CONTEXT_LINES: usize = 2;

fn lines(source: &Source) -> Vec<&[u8]> {
    let ending = if source.bytes().contains(&b'\n') { b'\n' } else { b'\r' };
    source.bytes().split_inclusive(|&byte| byte == ending).collect()
}

/// Line by line while no line was added, which takes no search.
fn operations(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    if old.len() != new.len() {
        return similar::capture_diff_slices(Algorithm::Patience, old, new);
    }
    let same: Vec<bool> = old.iter().zip(new).map(|(old, new)| old == new).collect();
    let runs = same.chunk_by(|a, b| a == b).scan(0, |index, run| {
        let (old_index, new_index, len) = (*index, *index, run.len());
        *index += len;
        Some(if run[0] {
            DiffOp::Equal { old_index, new_index, len }
        } else {
            DiffOp::Replace { old_index, old_len: len, new_index, new_len: len }
        })
    });
    runs.collect()
}

/// Bytes pass as they are, so that `patch` can apply the diff, except for control characters.
pub(crate) fn unified(before: &Source, after: &Source) -> Vec<u8> {
    let (old, new, name) = (lines(before), lines(after), safe(&before.name));
    let mut out = format!("--- {name}\n+++ {name}\n").into_bytes();
    for hunk in similar::group_diff_ops(operations(&old, &new), CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let (from, to) = (first.old_range().start..last.old_range().end, first.new_range().start..last.new_range().end);
        out.extend(format!("@@ -{},{} +{},{} @@\n", from.start + 1, from.len(), to.start + 1, to.len()).bytes());
        for (tag, removed, added) in hunk.iter().map(DiffOp::as_tag_tuple) {
            let kept = tag == DiffTag::Equal;
            let added = new[added].iter().filter(|_| !kept).map(|line| (b'+', line));
            for (sign, line) in old[removed].iter().map(|line| (if kept { b' ' } else { b'-' }, line)).chain(added) {
                out.push(sign);
                let controls = |at: usize, byte: u8| {
                    byte.is_ascii_control() && !b"\t\r\n".contains(&byte)
                        || (0x80..0xA0).contains(&byte) && line[..at].ends_with(&[0xC2])
                };
                out.extend(line.iter().enumerate().map(|(at, &byte)| if controls(at, byte) { b'?' } else { byte }));
                match line.last() {
                    Some(b'\n') => {}
                    Some(b'\r') => out.push(b'\n'),
                    _ => out.extend(b"\n\\ No newline at end of file\n"),
                }
            }
        }
    }
    out
}
