//! One invocation uses another. `tests/crates/libraries.rs` does so across crates.

use elab::{Step, elab};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub mod base {
    #[derive(Clone)]
    pub struct Secret(pub i64);

    fn reveal(secret: &Secret) -> i64 {
        secret.0
    }

    fn reversed<T: Clone>(items: &[T]) -> Vec<T> {
        items.iter().rev().cloned().collect()
    }

    elab::elab! {
        //! Documentation may stand above the marker.
        #![library]
        use std::prelude;

        pub extern type Secret;
        extern fn reveal(Secret) Int;
        extern fn reversed(List[a]) List[a];
        extern fn shout(String) String = str::to_uppercase;

        pub type Row { name: String, cents: Int }
        pub type Tree[a] { Leaf(), Node(Tree[a], a, Tree[a]) }
        pub type Verdict { Verdict(Ordering) }
        type Count { Count(Int) }

        pub effect Db { get(String) Row  any(List[a]) a }
        pub effect Log { log(String) () }
        pub effect Twice! { twice!(a) a }

        pub let hFixed = handler {
            get(name) { resume(Row { name: shout(name), cents: 5 }) }
            any(items) { resume(items.first().unwrap()) }
        };
        pub let eTwice = elaboration Twice! -> <> { twice!(body) { body; body } };

        impl Row { pub fn doubled(self) Row { Row { cents: self.cents * 2, ..self } } }

        pub fn leaves(tree: Tree[a]) List[a] {
            match tree { Leaf() => [], Node(left, item, right) => concat_list(leaves(left), [item, ..leaves(right)]) }
        }
        pub fn backwards(items) { reversed(items) }
        pub fn opened(secret: Secret) Int { let Count(n) = Count(reveal(secret)); n }
        pub fn row(name: String) Row { Row { name, cents: 1 } }
        pub fn r#type(n: Int) Int { 1 / n }

        pub mod more { pub type Flag { Up(), Down() } }
        let main = 1 / 0;
    }
}

mod left {
    // This brings in the other library too, which must not hide the one here.
    #[allow(unused_imports)]
    pub use super::base::*;

    elab::elab! {
        #![library]
        use super::base;

        pub type Page { Page(Row) }
        pub fn page() <Db> Page { Page(get("left")) }
    }
}

mod right {
    elab::elab! {
        #![library]
        pub use crate::libraries::base;

        pub fn logged(row: Row) <Log> Row { log(row.name); row }
    }
}

mod filed {
    elab::include_elab!("tests/embedding/library.elab");
}

struct Store(Vec<String>);

impl base::Db for Store {
    fn get(&mut self, name: &str) -> base::Row {
        base::row(name)
    }

    fn any<A: Clone + 'static>(&mut self, items: elab::List<A>) -> A {
        items.iter().last().unwrap().clone()
    }
}

struct Full;

impl base::TryLog for Full {
    type Error = String;

    fn log(&mut self, line: &str) -> Result<(), String> {
        Err(line.into())
    }
}

impl base::Log for Store {
    fn log(&mut self, line: &str) {
        self.0.push(line.into());
    }
}

elab! {
    use std::prelude;
    use base;
    use self::left;
    use right;

    pub fn diamond() <Db, Log> Row { let Page(row) = page(); logged(row.doubled()) }
    pub fn chosen() <Db> Int { any([1, 2]) }
    pub fn handled() Row { handle[hFixed] get("ada") }
    pub fn repeated() <Log> () { elab twice!(log("again")) }
    pub fn names(tree: Tree[String]) List[String] { base::backwards(leaves(tree)) }
    pub fn unlocked(secret: Secret) Int { opened(secret) + 1 }
    pub fn distinct(rows: List[Row]) Int { rows.to_array().to_set().len() }
    pub fn judged(verdict: Verdict) Ordering { let Verdict(order) = verdict; order }
    pub fn divided(n: Int) Int { r#type(n) }

    pub mod inner {
        use base::more;
        use super::filed;
        use filed::library_part;

        pub fn flipped(flag: Flag) Flag { match flag { Up() => Down(), Down() => Up() } }
        pub fn timed() <Clock, Db> Int { halved(now()) + total() }
    }
}

#[test]
fn the_traits_and_types_are_the_librarys_by_every_path() {
    let mut store = Store(Vec::new());
    let row: right::Row = diamond().run(&mut store);
    assert_eq!((format!("{row:?}").contains('2'), store.0), (true, vec!["left".to_owned()]));
    assert_eq!(chosen().run(Store(Vec::new())), 2);
    assert_eq!(inner::flipped(base::more::Flag::Up), base::more::Flag::Down);
    assert!(
        matches!(left::page().step(), Step::Request(right::DbRequest::Get(name, _)) if name == "left")
    );
}

#[test]
fn so_are_the_traits_for_handlers_that_fail() {
    assert_eq!(repeated().try_run(Full), Err("again".into()));
}

#[test]
fn handlers_elaborations_and_generic_functions_are_compiled_for_the_user() {
    assert!(format!("{:?}", handled()).contains("ADA"));
    assert_eq!(Vec::from_iter(repeated()), ["again", "again"]);
    let leaf = |item: &str| base::Tree::node(base::Tree::Leaf, item.into(), base::Tree::Leaf);
    assert_eq!(names(base::Tree::node(leaf("a"), "b".into(), leaf("c"))).to_vec(), ["c", "b", "a"]);
    assert_eq!(distinct(["a", "b", "a"].map(base::row)), 2);
}

#[test]
fn private_externs_work_for_users() {
    assert_eq!(unlocked(base::Secret(6)), 7);
    assert_eq!(base::backwards([1, 2]).to_vec(), [2, 1]);
    assert_eq!(elab!(<> { use base; backwards([1.5, $(2.5)]) }).to_vec(), [2.5, 1.5]);
}

#[test]
fn a_type_of_std_is_shared_as_well() {
    let _: fn(base::Verdict) -> base::Verdict = |verdict| base::Verdict::Verdict(judged(verdict));
}

#[test]
fn a_run_time_error_gives_the_place_in_the_library() {
    struct At(i64);
    impl filed::library_part::Clock for At {
        fn now(&mut self) -> i64 {
            self.0
        }
    }
    let panic_message = |run: &dyn Fn() -> i64| {
        *catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast::<String>().unwrap()
    };
    let timed = |now| inner::timed().run_each((At(now), Store(Vec::new())));
    assert_eq!(timed(10), 12);
    assert!(panic_message(&|| timed(0)).contains("tests/embedding/library_part.elab:3:"));
    let line = include_str!("libraries.rs").lines().position(|it| it.contains("1 / n")).unwrap();
    assert!(panic_message(&|| divided(0)).contains(&format!("libraries.rs:{}:", line + 1)));
}

macro_rules! twin {
    ($name:ident) => {
        mod $name {
            elab::elab! { #![library] use $crate::libraries::base; pub type Twin { Twin(Row) } }
        }
    };
}

twin!(castor);
twin!(pollux);

#[test]
fn libraries_with_one_text_are_two() {
    let (castor::Twin::Twin(one), pollux::Twin::Twin(other)) = elab!(<> {
        use castor;
        use pollux;
        use base;
        (castor::Twin(row("a")), pollux::Twin(row("a")))
    });
    assert_eq!(one, other);
}

mod threaded {
    elab::elab! {
        #![send]
        #![library]
        extern fn same(a) a = std::convert::identity;

        pub type Note { Note(String) }
        pub effect Post { post(Note) () }
        pub fn copied(value) { same(value) }
        pub fn twice(n: Int) Int { n * 2 }
    }
}

#[test]
fn send_is_shared_and_matters_only_for_what_rust_sees() {
    mod user {
        elab::elab! {
            #![send]
            use crate::libraries::threaded;
            pub fn posted() <Post> () { post(copied(Note("hello"))) }
        }
    }
    let computation = user::posted();
    let notes = std::thread::spawn(|| Vec::from_iter(computation)).join().unwrap();
    assert_eq!(notes, [threaded::Note::note("hello")]);
    assert_eq!(elab!(<> { use threaded; twice(21) }), 42);
}

pub mod shop {
    #[derive(Debug, PartialEq)]
    pub struct Item {
        cents: u32,
        code: Code,
    }

    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    pub struct Code(pub u8);

    pub fn item(cents: u32, code: u8) -> Item {
        Item { cents, code: Code(code) }
    }

    elab::elab! {
        #![library]
        use std::prelude;

        pub extern type Code: Eq + Hash + Debug;
        pub extern type Item { cents: Int, code: Code }
        pub extern fn item(Int, Int) Item;
        pub type Basket { items: Array[Item] }
        pub type Chain[a] { first: a, rest: Maybe[Chain[a]] }
        impl Basket { pub fn size(self) Int { self.items.len() } }
    }
}

#[test]
fn mirrors_are_the_librarys() {
    use shop::{Basket, Chain, item};
    elab! {
        use std::prelude;
        use crate::libraries::shop;
        use crate::libraries::base;

        pub type Safe { secret: Secret }
        pub fn filled(chain: Chain[Item]) Basket {
            Basket { items: Array::from([chain.first, item(2, 1), chain.first]).to_set().iter() }
        }
        pub fn cracked(safe: Safe) Int { opened(safe.secret) }
    }
    let basket = filled(Chain::chain(item(1, 1), None));
    assert_eq!((basket.size(), basket), (2, Basket { items: vec![item(1, 1), item(2, 1)] }));
    assert_eq!(cracked(Safe { secret: base::Secret(3) }), 3);
}

mod metres {
    elab::elab! {
        #![library]
        pub type Length { value: Int }
        type Hidden { unit: Int }
        impl Int { pub fn scaled(self) Int { self * 100 }  fn helper(self) Int { 1 } }
        pub fn measure(length) { length.value.scaled() + 0.helper() }
    }
}

mod grams {
    elab::elab! {
        #![library]
        pub type Weight { value: Int }
        impl Int { pub fn scaled(self) Int { self * 1000 }  fn helper(self) Int { 2 } }
        pub fn weigh(weight) { weight.value.scaled() + 0.helper() }
    }
}

#[test]
fn the_fields_and_methods_of_unrelated_libraries_do_not_meet() {
    let results = elab!(<> {
        use metres;
        use grams;
        type Own { unit: Int }
        impl Int { fn helper(self) Int { 3 } }
        let unit = fn(own) { own.unit };
        (measure(Length { value: 1 }), weigh(Weight { value: 1 }), 1.scaled(), 0.helper(), unit(Own { unit: 4 }))
    });
    assert_eq!(results, (101, 1002, 1000, 3, 4));
}

mod tasks {
    elab::elab! {
        #![library]
        pub effect Ask { ask() Int }
        pub type Task { Task(fn() <Ask> Int) }
        pub fn asking() Task { Task(fn() { ask() }) }
        pub fn silent() Task { Task(fn() { 1 }) }
    }
}

#[test]
fn a_function_that_rust_passes_on_keeps_to_the_handlers_of_its_own_invocation() {
    elab! {
        use crate::libraries::tasks;
        pub fn answered(task: Task) Int { let Task(run) = task; handle[handler { ask() { resume(5) } }] run() }
        pub fn within_elab() Int { answered(asking()) }
    }
    assert_eq!((within_elab(), answered(tasks::silent())), (5, 1));
    assert!(catch_unwind(|| answered(tasks::asking())).is_err());
}

mod locks {
    elab::elab! {
        #![library]
        use std::prelude;
        use std::dict;

        pub effect Lock { lock() ()  unlock() () }
        pub type Index { Index(Dict[String, Int]) }
        pub fn locked(body) { lock(); defer unlock(); body() }
        pub fn index() Dict[String, Int] { Dict::from([("a", 1)]) }
    }
}

#[test]
fn a_librarys_defer_runs_when_the_users_handler_fails() {
    #[derive(Clone, Debug, PartialEq)]
    struct Point {
        x: u8,
    }
    elab! {
        use std::prelude;
        use std::dict;
        use crate::libraries::locks;
        use crate::libraries::base;

        extern type Point { x: Int }
        pub fn guarded() <Lock, Log> () { locked(fn() { log("inside") }) }
        pub fn size(index: Dict[String, Int]) Int { index.len() }
        pub fn turned(points: List[Point]) List[Point] { backwards(points) }
    }
    struct Held(i64);
    impl locks::Lock for Held {
        fn lock(&mut self) {
            self.0 += 1;
        }

        fn unlock(&mut self) {
            self.0 += 10;
        }
    }
    let mut held = Held(0);
    assert_eq!((guarded().try_run_each((&mut held, Full)), held.0), (Err("inside".into()), 11));
    assert_eq!(size(locks::index()), 1);
    assert_eq!(turned([Point { x: 1 }, Point { x: 2 }]), [Point { x: 2 }, Point { x: 1 }]);
}
