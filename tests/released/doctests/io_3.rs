use elab::Str;
use elab::io::{Console, StdIo};

let greet = elab::elab!(<Console> println("Hello"));
greet.clone().run(StdIo);

struct Recorder(String);

impl Console for Recorder {
    fn print(&mut self, text: &str) {
        self.0 += text;
    }

    fn read_line(&mut self) -> Option<Str> {
        None
    }
}

let mut recorder = Recorder(String::new());
greet.run(&mut recorder);
assert_eq!(recorder.0, "Hello\n");
