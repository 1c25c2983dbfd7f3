use elab::{Step, io::ConsoleRequest};

match elab::elab!(<Console> print("hello")).step() {
    Step::Request(ConsoleRequest::Print(text, _rest)) => assert_eq!(text, "hello"),
    other => panic!("unexpected: {other:?}"),
}
