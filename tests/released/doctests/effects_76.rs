use elab::io::{ConsoleRequest, EnvRequest};
use elab::{List, OneOf, Step};

let mut printed = String::new();
let mut step = elab::elab!(<Console, Env> print(std::list::join(args()))).step();
while let Step::Request(request) = step {
    step = match request {
        OneOf::First(ConsoleRequest::Print(text, rest)) => {
            printed += &text;
            rest.resume(())
        }
        OneOf::First(ConsoleRequest::ReadLine(rest)) => rest.resume(None),
        OneOf::Second(EnvRequest::Args(rest)) => rest.resume(List::from(["-v".into()])),
    };
}
assert_eq!(printed, "-v");
