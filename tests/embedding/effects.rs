//! Effects as traits.

use elab::io::{Console, StdIo};
use elab::{Computation, List, Str, elab};

elab! {
    use std;
    use std::io;
    use std::list;

    pub effect Ask { ask() Int }
    pub effect Log { log(String) () }
    pub effect Cell[a] { read() a  write(a) () }
    pub effect Pick { pick(List[a]) a  give_up(String) b }
    pub effect Marker {}
    effect Private { secret(Int, Int) Int }

    pub fn audited(n) { log("asking"); n + ask() }
    pub fn chatty() { println("n = " ++ show(ask())) }
    pub fn update(f) { write(f(read())) }
    pub fn count() <Cell[Int]> Int { update(fn(n) { n + 1 }); read() }
    pub fn order() { (pick([1, 2]), pick(["tea", "coffee"])) }
    pub fn checked(n) { if n < 0 { give_up("negative") } else { n } }
    pub fn marked() <Marker> Int { 1 }
    pub fn hidden() { secret(1, 2) }
    pub fn later(n) { fn(m) { n + m + ask() } }
    pub fn both() <Ask, Ask> (Int, Int) { (ask(), lift[Ask] ask()) }

    effect Flip { flip() Bool }
    pub fn all_branches() {
        handle[handler { flip() { resume(true) + resume(false) } }] {
            if flip() { ask() } else { 100 * ask() }
        }
    }

    pub effect Twice! { twice!(a) a }
    elaboration Twice! -> <Log> { twice!(body) { log("again"); body; body } }
    pub fn unelaborated() { twice!(1) }
    pub fn elaborated() <Ask, Log> Int { elab twice!(ask()) }

    pub mod counter { pub use std::state; }
    pub fn bump() { state::put(state::get() + 1) }
}

struct Host<'a> {
    next: i64,
    lines: &'a mut Vec<String>,
}

impl Ask for Host<'_> {
    fn ask(&mut self) -> i64 {
        self.next += 1;
        self.next
    }
}

impl Log for Host<'_> {
    fn log(&mut self, line: &str) {
        self.lines.push(line.to_owned());
    }
}

impl Console for Host<'_> {
    fn print(&mut self, text: &str) {
        self.log(text);
    }

    fn read_line(&mut self) -> Option<Str> {
        None
    }
}

fn hosted<E: for<'a> elab::HandledBy<Host<'a>>, T>(work: Computation<E, T>) -> (T, Vec<String>) {
    let mut lines = Vec::new();
    (work.run(Host { next: 0, lines: &mut lines }), lines)
}

#[test]
fn one_handler_serves_the_whole_row() {
    let computation: Computation<(AskRequest, LogRequest), i64> = audited(10);
    assert_eq!(hosted(computation), (11, vec!["asking".to_owned()]));
    assert_eq!(hosted(chatty()).1, ["n = 1\n"]);
    assert_eq!(hosted(both()).0, (1, 2));
    assert_eq!(hosted(later(10)(20)).0, 31);
}

#[test]
fn a_handler_can_be_lent_or_be_a_trait_object() {
    let mut host = Host { next: 0, lines: &mut Vec::new() };
    assert_eq!(later(0)(0).run(&mut host), 1);
    assert_eq!(later(0)(0).run(&mut host as &mut dyn Ask), 2);
}

#[test]
fn each_effect_can_have_its_own_handler() {
    let computation = elab!(<EnvVars, Size> { effect Size { size() Int } (size(), env_var("")) });
    assert_eq!(computation.run_each((StdIo, || 3)), (3, None));
    assert_eq!(hidden().run(|a, b| a + b), 3);
    assert_eq!(marked(), 1);
}

#[test]
fn the_host_is_reached_through_handlers_and_elaborations() {
    assert_eq!(hosted(all_branches()).0, 201);
    assert_eq!(hosted(elaborated()), (2, vec!["again".to_owned()]));
}

struct Slot<T>(T);

impl<T: Clone> Cell<T> for Slot<T> {
    fn read(&mut self) -> T {
        self.0.clone()
    }

    fn write(&mut self, value: T) {
        self.0 = value;
    }
}

impl counter::State for Slot<i64> {
    fn get(&mut self) -> i64 {
        self.0
    }

    fn put(&mut self, value: i64) {
        self.0 = value;
    }
}

#[test]
fn effects_with_parameters_are_generic_traits() {
    let mut slot = Slot(String::from("a"));
    update(|text: String| text + "b").run(&mut slot);
    assert_eq!(slot.0, "ab");
    assert_eq!(count().run(Slot(1)), 2);
}

#[test]
fn an_effect_of_std_gets_a_trait_where_it_is_exported() {
    let mut slot = Slot(1);
    bump().run(&mut slot);
    assert_eq!(slot.0, 2);
}

struct Last;

impl Pick for Last {
    fn pick<A: Clone + 'static>(&mut self, options: List<A>) -> A {
        options.into_iter().last().unwrap()
    }

    fn give_up(&mut self, reason: &str) -> ! {
        panic!("gave up: {reason}")
    }
}

#[test]
#[should_panic = "gave up: negative"]
fn polymorphic_operations_are_generic_methods() {
    assert_eq!(order().run(Last), (2, "coffee".into()));
    assert_eq!(checked(1).run(Last), 1);
    checked(-1).run(Last);
}
