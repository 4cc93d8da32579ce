//! Times the binary on a million blocks beside LinuxCNC's `rs274`, which only interprets.

#[expect(dead_code, reason = "rs274 is compared on one of the programs")]
mod programs;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The best of three runs. `None` if the command is missing or fails.
fn seconds(folder: &Path, program: &str, arguments: &str) -> Option<f64> {
    let once = || {
        let (mut command, start) = (Command::new(program), Instant::now());
        command
            .args(arguments.split(' '))
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command.status().ok()?.success().then(|| start.elapsed().as_secs_f64())
    };
    Some(once()?.min(once()?).min(once()?))
}

fn main() -> std::io::Result<()> {
    let (folder, (config, text)) = (tempfile::tempdir()?, programs::surfacing(1_000_000));
    for (name, content) in [("chipload.toml", config.as_str()), ("a.ngc", &text), ("a.tbl", "T1 P1 D0.236 Z0\n")] {
        std::fs::write(folder.path().join(name), content)?;
    }
    let reference = seconds(folder.path(), "rs274", "-g -t a.tbl a.ngc");
    println!("{:28}{}", "rs274", reference.map_or("not installed".into(), |seconds| format!("{seconds:6.2} s")));
    for arguments in ["analyze a.ngc --no-stock", "analyze a.ngc", "optimize a.ngc"] {
        let ours = seconds(folder.path(), env!("CARGO_BIN_EXE_chipload"), arguments)
            .ok_or(std::io::Error::other(arguments))?;
        let share = reference.map_or(String::new(), |reference| format!("  {:.2} of rs274's time", ours / reference));
        println!("{arguments:28}{ours:6.2} s{share}");
    }
    Ok(())
}
