// Each is one error, and none suggests an edit: rustc would write it into the Elab source.
#[derive(Clone)]
struct Id;

fn narrow(_: f32) -> i64 { 0 }
fn count(_: i64) -> bool { true }
fn lent(_: &mut i64) -> i64 { 0 }
fn parsed(_: &str) -> Option<i64> { None }
fn number(_: i64) -> i64 { 0 }
fn name(_: i64) -> String { String::new() }
fn sizes() -> Vec<f64> { Vec::new() }
fn found() -> Result<Id, ()> { Ok(Id) }
fn pair() -> (f32, String) { (0.0, String::new()) }
fn bytes(_: &[u8]) {}

elab::elab! {
    use std::list;
    use std::maybe;

    extern type Id;
    extern fn narrow(Int) Int;
    extern fn count(Int) Int;
    extern fn lent(Int) Int;
    extern fn parsed(String) Int;
    extern fn number(Int) Maybe[Int];
    extern fn name(Int) Maybe[String];
    extern fn sizes() List[Int];
    extern fn found() Id;
    extern fn pair() (Int, String);
    extern fn bytes(String) ();
    extern fn text(Int) String = number;
    extern fn items(Int) List[Int] = number;
    extern fn two(Int, Int) Int = number;
}

fn main() {}
