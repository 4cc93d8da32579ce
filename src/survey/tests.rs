use crate::config::ToolType;
use crate::testing::{analyze, assert_within, program};

#[test]
fn dialect_and_kind_are_told_from_the_program() {
    let cases = [
        ("%\nO1000\nG21\nT1 M6\nG43 H1 Z5.\nG1 X1. Y1. F100.\nM30\n%", "fanuc", "mill"),
        ("%\nO1000\nT0101\nG50 S2000\nG96 S200 M3\nG0 X50. Z2.\nG1 W-20. F0.2\nM30", "fanuc", "lathe"),
        ("%\nO01000\nG154 P3\nG187 P1\nG1 X1. Y1. F100.\nM30", "haas", "mill"),
        ("N5 G70 G90\nN10 G95 G18 T1 M6\nN20 G0 X1. Z.1\nN25 G1 Z-1. F.01\nM30", "iso", "lathe"),
        ("#<d> = 2\nG64 P0.01\nG1 X#<d> Y1 F100\nM2", "linuxcnc", "mill"),
    ];
    for (text, dialect, kind) in cases {
        let found = analyze("", text).program;
        assert_eq!((found.dialect.as_str(), found.kind.as_str()), (dialect, kind), "{text}");
    }
}

#[test]
fn other_languages_are_refused_by_name() {
    let cases = [
        ("0 BEGIN PGM A MM\n1 TOOL CALL 1 Z S3000\n2 L X+10 Y+10 R0 FMAX\n3 END PGM A MM", "heidenhain"),
        ("N10 G17 G90\nN20 MSG(\"FACE\")\nN30 CYCLE81(10,0,2,-5)\nN40 M30", "siemens"),
        ("G15 H1\nG56 H1 Z50.\nCALL OABC\nM2", "okuma"),
    ];
    for (text, language) in cases {
        let found = analyze("", text).program;
        assert_eq!((found.dialect.as_str(), found.complete), (language, false));
    }
}

#[test]
fn tools_come_from_the_cams_comments() {
    let cases = [
        ("G21", "(T1 D=6. CR=3. - ZMIN=-4. - BALL END MILL)", ToolType::Ball, 6.0),
        ("G20", "(T1 D=0.5 CR=0. - ZMIN=-0.2 - FLAT END MILL)", ToolType::Flat, 12.7),
        ("G20", "( T1 | 1/4 FLAT ENDMILL | H1 )", ToolType::Flat, 6.35),
        ("G21", "(T1 D=8.5 CR=0. TAPER=118DEG - ZMIN=-20. - DRILL)", ToolType::Drill, 8.5),
    ];
    for (units, comment, kind, diameter_mm) in cases {
        let program = program("", &format!("{comment}\n{units}\nT1 M6\nG0 X0. Y0.\nM30\n"));
        assert_eq!(program.job.tools[&1].kind, kind, "{comment}");
        assert_within(1e-9, program.job.tools[&1].diameter_mm, diameter_mm);
    }
}
