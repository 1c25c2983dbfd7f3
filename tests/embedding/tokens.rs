//! What Rust's lexer and `macro_rules!` hand to the macro.

use elab::elab;
use std::panic;

#[test]
fn splices_that_are_spelt_alike_may_name_different_variables() {
    macro_rules! sum {
        ($dollar:tt $name:ident) => {{
            let x = 100;
            let total: i64 = elab!(<> $dollar x + $dollar $name + $dollar x + $dollar $name);
            total
        }};
    }
    let x = 1;
    assert_eq!(sum!($ x), 202);
}

#[test]
fn a_variable_that_a_macro_splices_twice_is_moved_once() {
    macro_rules! doubled {
        ($dollar:tt $name:ident) => {
            elab!(<> $dollar $name ++ $dollar $name)
        };
    }
    let word = String::from("a");
    assert_eq!(doubled!($ word), "aa");
    let word = String::from("b");
    assert_eq!(elab!(<> $word ++ $r#word), "bb");
}

#[test]
fn any_rust_name_can_be_spliced() {
    let (r#type, größe, r#handle, 长度) = (1, 20, 300, 4000);
    assert_eq!(elab!(<> $r#type + $größe + $r#handle + $长度 + $größe + $(5)), 4346);
}

#[test]
fn a_string_means_what_it_means_in_rust() {
    macro_rules! same {
        ($($text:literal)*) => {
            $(assert_eq!(elab!(<> $text), $text);)*
        };
    }
    same! {
        "\x41\x7f\x00" "\u{1_F980}\u{0000e9}" "\\x41\\" "\'\"\n\r\t\0" "e\u{301}\u{202e}"
        "a\
            b \
        c"
        "two
        lines"
        r"\x41\" r##"#"# // "## "" r""
    }
}

macro_rules! wrap {
    ($(#[$doc:meta])* $visibility:vis $name:ident = $path:path; $module:path; $($item:item)*) => {
        elab! {
            use $module;
            extern fn upper(String) String = $path;
            $($item)*
            $(#[$doc])*
            #[doc = concat!("See `", stringify!($name), "`, version ", 2)]
            $visibility fn $name(s) { upper(s) }
        }
    };
}

wrap! {
    /// In capitals.
    pub shout = str::to_uppercase; std::list;
    fn two() { [1, 1] }
    /// Documented.
    pub fn three() -> Int { sum(two()) + 1 }
    pub mod inner { pub fn four() -> Int { 4 } }
}
wrap!(private = str::to_lowercase; std;);

#[test]
fn items_paths_and_doc_comments_may_be_fragments() {
    assert_eq!((three(), inner::four(), shout("\x61")), (3, 4, "A".into()));
}

#[test]
fn statements_may_be_fragments() {
    macro_rules! separated {
        ($value:expr, { $($statement:stmt);* }) => {
            elab!(<> { $($statement;)* $value })
        };
    }
    macro_rules! adjacent {
        ($value:expr, { $($statement:stmt);* }) => {
            elab!(<> { $($statement)* $value })
        };
    }
    assert_eq!(
        separated!(f(a) * b, { let a = 1; fn f(n: Int) -> Int { n + 1 }; f(a); let b = 2 }),
        4
    );
    assert_eq!(
        adjacent!(f(a) * 3, {
            let a = 1;
            fn f(n: Int) -> Int {
                n + 1
            };
            f(a);
            f(2)
        }),
        6
    );
}

#[test]
fn symbols_that_rust_lacks_survive_a_macro() {
    macro_rules! written {
        () => {
            elab!(<> ("a" ++ "b", match @peek(1) { <@peek(n) -> _>=> n, n => n }))
        };
    }
    assert_eq!(written!(), ("ab".into(), 1));
}

#[test]
fn expressions_patterns_types_and_blocks_may_be_fragments() {
    macro_rules! parts {
        ($pattern:pat, $ty:ty, $function:path, $value:expr, $number:literal, $block:block) => {
            elab!(<> {
                fn f($pattern: $ty) $block
                (f((1, 2)), $function(3 * $value), match -1 { $number => 1, _ => 0 })
            })
        };
    }
    macro_rules! passed_on {
        ($value:expr) => {
            parts!((a, b), (Int, Int), std::show, $value, -1, { a - b })
        };
    }
    assert_eq!(passed_on!(1 + 1), (-1, "6".into(), 1));
}

pub mod r#mod {
    pub fn r#match(n: i64) -> i64 {
        n + 1
    }

    pub fn größe(n: i64) -> i64 {
        n * 10
    }
}

#[test]
fn an_extern_may_have_any_rust_path() {
    macro_rules! linked {
        ($ty:ty, $new:path) => {
            elab!(<> {
                extern type Bytes = $ty;
                extern fn new() Bytes = $new;
                extern fn default() Bytes = <$ty as Default>::default;
                extern fn is_empty(Bytes) Bool = <$ty>::is_empty;
                extern fn next(Int) Int = $crate::tokens::r#mod::r#match;
                extern fn scaled(Int) Int = r#mod::größe;
                (is_empty(new()), is_empty(default()), scaled(next(1)))
            })
        };
    }
    assert_eq!(linked!(Vec<u8>, Vec::<u8>::new), (true, true, 20));
}

#[test]
fn a_raw_keyword_is_a_name() {
    use r#mod::r#match;

    elab! {
        extern fn r#match(Int) Int;
        pub effect Kind { r#type() Int }
        pub fn r#handle(r#fn) { let r#if = r#match(r#fn); r#if + r#type() }
    }

    struct Seven;

    impl Kind for Seven {
        fn r#type(&mut self) -> i64 {
            7
        }
    }

    assert_eq!(handle(1).run(Seven), 9);
    assert!(matches!(handle(1).step(), elab::Step::Request(KindRequest::Type(_))));
}

#[test]
fn a_run_time_error_has_the_position_of_its_token() {
    let (error, line) = (panic::catch_unwind(|| elab!(<> 1 + 7 % $(0))).unwrap_err(), line!());
    let expected = format!("division by zero\n --> {}:{line}:64", file!());
    assert_eq!(error.downcast_ref::<String>(), Some(&expected));
}
