//! Running a process to its end, within a time limit.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use libtest_mimic::Failed;
use wait4::Wait4;

/// Only there to end a hang.
const TIME_LIMIT: Duration = Duration::from_secs(300);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    pub peak_megabytes: u64,
}

impl Finished {
    pub fn exited_with(&self, expected: i32) -> Result<(), Failed> {
        if self.status.code() == Some(expected) {
            return Ok(());
        }
        Err(format!("{}, not {expected}:\n{}", self.status, self.stderr).into())
    }
}

pub fn finish(command: &mut Command, input: &str) -> Result<Finished, Failed> {
    let [mut stdin, stdout, stderr] =
        [tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?];
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let mut child =
        command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let (running, ended) = mpsc::channel::<()>();
    let id = child.id().to_string();
    thread::spawn(move || {
        if ended.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout) {
            let _ = Command::new("sh").args(["-c", "kill -KILL $0", &id]).status();
        }
    });
    let usage = child.wait4()?;
    drop(running);
    Ok(Finished {
        status: usage.status,
        stdout: contents(stdout)?,
        stderr: contents(stderr)?,
        peak_megabytes: usage.rusage.maxrss >> 20,
    })
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
