//! A protocol as straight-line code without I/O, driven from a blocking socket and from Tokio.
//!
//! A frame is a length of four bytes, most significant first, and then that many bytes. The client's
//! first frame is its name, and the server answers each later one in capitals.

use elab::collections::Bytes;
use std::io::{self, Read, Write};
use std::{net, thread};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

elab::elab! {
    use std::prelude;

    pub effect Wire {
        /// Whatever has arrived, however little. No bytes mean that the peer has closed.
        receive() Bytes
        transmit(Bytes) ()
    }

    pub type Violation { TooLong(Int), CutShort(), NotText() }

    let LONGEST_FRAME = 65536;

    /// What has arrived and has not been read yet.
    type Input { buffer: Bytes }

    impl Input {
        /// Whether the peer has closed, with nothing left to read.
        fn is_at_end(&mut self) <Wire> Bool {
            if self.buffer.is_empty() { self.buffer = receive() }
            self.buffer.is_empty()
        }

        fn take(&mut self, count: Int) <Wire, Throw[Violation]> Bytes {
            while self.buffer.len() < count {
                let piece = receive();
                if piece.is_empty() { throw(CutShort()) }
                self.buffer.extend(piece)
            }
            let taken = self.buffer.slice(0, count);
            self.buffer = self.buffer.slice(count, self.buffer.len());
            taken
        }

        fn frame(&mut self) <Wire, Throw[Violation]> String {
            let mut length = 0;
            for byte in self.take(4) { length = (length << 8) | byte }
            if length > LONGEST_FRAME { throw(TooLong(length)) }
            let Just(text) = self.take(length).to_string() else { throw(NotText()) };
            text
        }
    }

    pub fn framed(text: String) Bytes {
        let (body, mut frame) = (text.bytes(), Bytes::new());
        for shift in [24, 16, 8, 0] { frame.push((body.len() >> shift) & 255) }
        frame.extend(body);
        frame
    }

    /// Serves one client, and gives the number of frames that it has answered.
    pub fn serve() <Wire> Result[Int, Violation] {
        handle[hThrow] {
            let (mut input, mut count) = (Input { buffer: Bytes::new() }, 0);
            let name = input.frame();
            transmit(framed(format!("hello, {name}")));
            while !input.is_at_end() {
                transmit(framed(input.frame().to_uppercase()));
                count += 1
            }
            count
        }
    }
}

/// Anything that blocks to read and write.
struct Blocking<S>(S);

impl<S: Read + Write> TryWire for Blocking<S> {
    type Error = io::Error;

    fn receive(&mut self) -> io::Result<Bytes> {
        let mut buffer = [0; 4096];
        let count = self.0.read(&mut buffer)?;
        Ok(buffer[..count].into())
    }

    fn transmit(&mut self, bytes: Bytes) -> io::Result<()> {
        self.0.write_all(&bytes)
    }
}

impl AsyncWire for tokio::net::TcpStream {
    type Error = io::Error;

    async fn receive(&mut self) -> io::Result<Bytes> {
        let mut buffer = [0; 4096];
        let count = self.read(&mut buffer).await?;
        Ok(buffer[..count].into())
    }

    async fn transmit(&mut self, bytes: Bytes) -> io::Result<()> {
        self.write_all(&bytes).await
    }
}

/// Writes its frames three bytes at a time, and gives all that the server has sent.
fn client(address: net::SocketAddr) -> io::Result<Vec<u8>> {
    let mut socket = net::TcpStream::connect(address)?;
    socket.set_nodelay(true)?;
    for piece in frames(&["Ada", "one", "", "two"]).chunks(3) {
        socket.write_all(piece)?;
    }
    socket.shutdown(net::Shutdown::Write)?;
    let mut answer = Vec::new();
    socket.read_to_end(&mut answer)?;
    Ok(answer)
}

fn frames(texts: &[&str]) -> Vec<u8> {
    texts.iter().flat_map(|&text| framed(text).to_vec()).collect()
}

fn serve_blocking(listener: net::TcpListener) -> io::Result<Result<i64, Violation>> {
    let (socket, _) = listener.accept()?;
    serve().try_run(Blocking(socket))
}

fn serve_on_tokio(listener: net::TcpListener) -> io::Result<Result<i64, Violation>> {
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_io().build()?.block_on(async {
        let (socket, _) = tokio::net::TcpListener::from_std(listener)?.accept().await?;
        serve().run_async(socket).await
    })
}

fn main() -> io::Result<()> {
    for server in [serve_blocking, serve_on_tokio] {
        let listener = net::TcpListener::bind("127.0.0.1:0")?;
        let address = listener.local_addr()?;
        let client = thread::spawn(move || client(address));
        let outcome = server(listener)?;
        println!("{address}: {outcome:?}");
        assert_eq!(outcome, Ok(3));
        assert_eq!(client.join().unwrap()?, frames(&["hello, Ada", "ONE", "", "TWO"]));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The protocol needs no socket to be tested.
    struct Script<'a> {
        pieces: std::slice::Chunks<'a, u8>,
        sent: Vec<u8>,
    }

    impl Wire for Script<'_> {
        fn receive(&mut self) -> Bytes {
            self.pieces.next().unwrap_or_default().into()
        }

        fn transmit(&mut self, bytes: Bytes) {
            self.sent.extend_from_slice(&bytes);
        }
    }

    fn served(input: &[u8], piece: usize) -> (Result<i64, Violation>, Vec<u8>) {
        let mut script = Script { pieces: input.chunks(piece), sent: Vec::new() };
        (serve().run(&mut script), script.sent)
    }

    #[test]
    fn both_kinds_of_socket_are_served() -> io::Result<()> {
        main()
    }

    #[test]
    fn the_size_of_the_pieces_makes_no_difference() {
        let input = frames(&["Zoë", &"a".repeat(300), "é"]);
        let answer = frames(&["hello, Zoë", &"A".repeat(300), "É"]);
        for piece in 1..=input.len() {
            assert_eq!(served(&input, piece), (Ok(2), answer.clone()));
        }
    }

    #[test]
    fn a_violation_ends_the_session() {
        assert_eq!(served(&[0, 0, 0, 2, b'A'], 1).0, Err(Violation::CutShort));
        assert_eq!(served(&[0, 0, 0, 0, 0, 0], 1).0, Err(Violation::CutShort));
        assert_eq!(served(&[1, 0, 0, 0], 1).0, Err(Violation::TooLong(1 << 24)));
        assert_eq!(served(&[0, 0, 0, 1, 0xFF], 1).0, Err(Violation::NotText));
    }
}
