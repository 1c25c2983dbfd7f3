use elab::{elab, io::StdIo};

let x = 32;
let y: i64 = elab!(<> {
    effect Ask { ask() Int }
    handle[handler { ask() { resume($x) } }] ask() + 10
});
assert_eq!(y, 42);

elab!(<Console> println("y is " ++ $(y.to_string()))).run(StdIo);
