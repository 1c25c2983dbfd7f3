//! A file with a line for each step that has been taken: the request, a tab, and the answer.

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::str::FromStr;

pub struct Journal {
    file: File,
    /// The lines that have not been replayed yet.
    recorded: VecDeque<String>,
    /// How many have been.
    replayed: usize,
}

#[derive(Debug)]
pub enum Error {
    Io(io::Error),
    /// The journal was written by other code, or for other arguments.
    Misfit {
        line: usize,
        recorded: String,
        now: String,
    },
}

/// Closing the file would not unlock it while a child process that is just starting has it too.
impl Drop for Journal {
    fn drop(&mut self) {
        _ = self.file.unlock();
    }
}

impl Journal {
    /// Opens a journal, or starts one. It stays locked, so that no two processes take one step.
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        file.try_lock()?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        // A process that dies as it writes leaves a line without its end. That step does not count.
        bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        file.set_len(bytes.len() as u64)?;
        file.seek(SeekFrom::End(0))?;
        let recorded = String::from_utf8(bytes).map_err(io::Error::other)?;
        Ok(Self { file, recorded: recorded.lines().map(str::to_owned).collect(), replayed: 0 })
    }

    /// The recorded answer to `request`, or else that of `take`, which is then recorded.
    ///
    /// If the process dies between those two, the step is taken again. So give a service that must not
    /// act twice a key by which it knows a repeat, such as the number of the order.
    pub fn step<T: Display + FromStr>(
        &mut self,
        request: String,
        take: impl FnOnce() -> io::Result<T>,
    ) -> Result<T, Error> {
        let Some(line) = self.recorded.front() else {
            let answer = take()?;
            let line = format!("{}\t{}\n", escape(&request), escape(&answer.to_string()));
            self.file.write_all(line.as_bytes())?;
            self.file.sync_data()?;
            return Ok(answer);
        };
        let answer = match line.split_once('\t') {
            Some((recorded, answer)) if recorded == escape(&request) => unescape(answer).parse(),
            _ => return Err(self.misfit(format!("asks for `{request}`"))),
        };
        let answer = answer.map_err(|_| self.misfit("needs an answer of another type".into()))?;
        self.recorded.pop_front();
        self.replayed += 1;
        Ok(answer)
    }

    /// Checks that the code has asked for every step that was recorded.
    pub fn finish(self) -> Result<(), Error> {
        if self.recorded.is_empty() { Ok(()) } else { Err(self.misfit("has finished".into())) }
    }

    fn misfit(&self, now: String) -> Error {
        let recorded = self.recorded[0].replace('\t', " = ");
        Error::Misfit { line: self.replayed + 1, recorded, now }
    }
}

const ESCAPES: [(&str, &str); 4] = [("%", "%25"), ("\t", "%09"), ("\n", "%0A"), ("\r", "%0D")];

fn escape(text: &str) -> String {
    ESCAPES.iter().fold(text.to_owned(), |text, (plain, code)| text.replace(plain, code))
}

fn unescape(text: &str) -> String {
    ESCAPES.iter().rfold(text.to_owned(), |text, (plain, code)| text.replace(code, plain))
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(formatter),
            Self::Misfit { line, recorded, now } => {
                write!(formatter, "line {line} has `{recorded}`, but there the code {now}")
            }
        }
    }
}

impl std::error::Error for Error {}
