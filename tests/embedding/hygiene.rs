//! Generated names stay clear of the host's, and of the program's.

mod host {
    #![allow(dead_code, nonstandard_style)]

    struct Option;
    struct Box;
    struct Some;
    struct Result;
    trait Clone {}
    trait Into {}
    type i64 = ();
    const text: () = ();
    const cx: () = ();
    mod std {}
    mod core {}
    mod elab {}

    fn first(words: &[String]) -> ::std::option::Option<String> {
        words.first().cloned()
    }

    ::elab::elab! {
        use std::maybe;
        extern fn first(std::list::List[String]) Maybe[String];
        pub effect Ask { ask() String }
        pub fn head(text) { first([text, ask()]) }
    }
}

mod program {
    elab::elab! {
        pub type Option[str] { Some(str), None() }
        pub type List { List(Option[String]) }
        pub type Sized { Ok(), Self(Int) }
        pub type FnRequest { Str(String) }
        pub effect Fn[h, c] { clone(h) c  self() Sized  borrow_mut(String) () }
        pub mod rt { pub fn drop(function) { fn(value) { function + value } } }
        pub fn cx(rest, arguments) { borrow_mut(rest); clone(Some(arguments)) }
    }
}

struct Handler;

impl host::Ask for Handler {
    fn ask(&mut self) -> elab::Str {
        "b".into()
    }
}

impl program::Fn<program::Option<u8>, u8> for Handler {
    fn clone(&mut self, given: program::Option<u8>) -> u8 {
        if let program::Option::Some(n) = given { n } else { 0 }
    }

    fn self_(&mut self) -> program::Sized {
        program::Sized::Ok
    }

    fn borrow_mut(&mut self, _: &str) {}
}

#[test]
fn the_host_may_redefine_what_generated_code_uses() {
    assert_eq!(host::head("a").run(Handler).unwrap(), "a");
}

#[test]
fn so_may_the_program() {
    assert_eq!(program::cx::<u8, u8>("a", 1).run(Handler), 1);
    assert_eq!(program::rt::drop(1)(2), 3);
    assert_eq!(format!("{:?}", program::List::list(program::Option::None)), "List(None)");
}
