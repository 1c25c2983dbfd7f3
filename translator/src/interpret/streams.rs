//! The standard streams, for a caller that has its own in place of the process's.

use super::Settings;
use super::builtin::IntoValue;
use super::collection::Collection;
use super::value::Value;
use crate::builtins::Builtin;
use crate::typed::KnownTypes;
use elab_runtime::Str;
use elab_runtime::collections::Bytes;

/// Receives what a program writes, as it is written.
pub trait Output {
    fn stdout(&mut self, bytes: &[u8]);

    fn stderr(&mut self, bytes: &[u8]) {
        elab_runtime::builtin::real_write_stderr(bytes);
    }
}

/// Collects standard output only.
impl Output for String {
    fn stdout(&mut self, bytes: &[u8]) {
        self.push_str(&String::from_utf8_lossy(bytes));
    }
}

impl Settings<'_> {
    /// Gives `None` unless the builtin uses a stream that the caller has replaced.
    pub(super) fn use_stream<'p>(
        &mut self,
        builtin: Builtin,
        arguments: &[Value<'p>],
        known: KnownTypes,
    ) -> Option<Value<'p>> {
        let written = || match arguments {
            [Value::String(text)] => Some(text.as_bytes()),
            [Value::Collection(Collection::Bytes(bytes))] => Some(&bytes[..]),
            _ => None,
        };
        Some(match (builtin, arguments) {
            (Builtin::RealPrint | Builtin::RealWriteStdout, _) => {
                self.output.as_mut()?.stdout(written()?);
                Value::unit()
            }
            (Builtin::RealEprint | Builtin::RealWriteStderr, _) => {
                self.output.as_mut()?.stderr(written()?);
                Value::unit()
            }
            (Builtin::RealReadLine, []) => take_line(self.input.as_mut()?).into_value(known),
            (Builtin::RealReadStdin, [Value::Int(at_most)]) => {
                let input = self.input.as_mut()?;
                let count = (*at_most).clamp(0, input.len() as i64) as usize;
                Bytes::from(input.split_off(..count)?).into_value(known)
            }
            _ => return None,
        })
    }
}

/// The next line without its end, unless the input is over.
fn take_line(input: &mut &[u8]) -> Option<Str> {
    let length = input.split_inclusive(|&byte| byte == b'\n').next()?.len();
    let line = String::from_utf8_lossy(input.split_off(..length)?);
    line.lines().next().map(Str::from)
}
