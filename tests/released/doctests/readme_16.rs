let x = 32;
let y: i64 = elab::elab!(<> {
    effect Ask { ask() Int }
    handle[handler { ask() { resume($x) } }] ask() + 10
});
assert_eq!(y, 42);
