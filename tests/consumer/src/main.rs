#![deny(warnings)]
#![forbid(unsafe_code)]

struct World;

impl consumer::Name for World {
    fn name(&mut self) -> elab::Str {
        "world".into()
    }
}

fn main() {
    let greeting = consumer::greeting().run(World);
    let (included, inline) = (consumer::word(), consumer::inline::word());
    let line = format!("{greeting} {included:?} {inline} {:?}", consumer::seal());
    elab::elab!(<Console> println($line)).run(elab::io::StdIo);
}
