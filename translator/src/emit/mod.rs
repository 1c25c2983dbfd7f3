//! From prepared Core to Rust tokens. Every type is concrete by now, so rustc has nothing to
//! reject.
//!
//! ```text
//! fn len(list: List[Int], n: Int) Int         fn len(mut list: &List<i64>, mut n: i64) -> i64 {
//!   if list is Cons(_, rest)                      loop {
//!     let m = Add(n, 1)                  =>           match *list {
//!     tail len(rest, m)                                   List::Cons(ref cell) => { .. }
//!   else return n                                         List::Nil => return n,
//!                                             } } }
//! ```
//!
//! These analyses of the whole program come first:
//!
//! | module | decides |
//! |---|---|
//! | `layout` | which constructors keep their fields on the heap, and which types are `Copy` |
//! | `names`, `provenance` | the name and the comment of each item |
//! | `ownership` | which parameters are borrowed |
//! | `conventions` | which functions take the handlers in scope, can be suspended, or check the stack |
//! | `scoping` | which handlers hide the others of their effects |
//! | `ending` | which data is left for the system to free |
//! | `chains` | where rustc needs help to stay within its recursion limit |
//!
//! Then `data` writes the types, `handlers` the handlers, `body` each function (with
//! `locals`, `expr` and `switch`), and `exports` what a Rust host sees. `send` has what `#![send]` changes,
//! and `text` prints it all as a file.

mod body;
mod chains;
mod conventions;
mod data;
mod ending;
mod exports;
mod expr;
mod handlers;
mod keys;
mod layout;
mod lending;
mod liveness;
mod locals;
mod machines;
mod names;
mod ownership;
mod provenance;
mod scoping;
mod send;
mod switch;
#[cfg(feature = "print")]
mod text;

pub use exports::{AT, Embedded, rust_name};
pub use ownership::given_away;
#[cfg(feature = "print")]
pub use text::text;

use crate::index::{Map, Set};
use crate::ir::{FuncId, HandlerId, Op, Program, Ty, graph};
use crate::lean::{Consume, PushAll};
use crate::source::{Sources, Span};
use proc_macro2::TokenStream;
use quote::quote;

struct Emitter<'a> {
    program: &'a Program,
    sources: &'a Sources,
    layout: layout::Layout<'a>,
    names: names::Names,
    conventions: conventions::Conventions,
    borrows: ownership::Borrows,
    chains: chains::Chains,
    inlined: Set<FuncId>,
    last_steps: Set<crate::ir::Var>,
    hiding: Map<HandlerId, scoping::Scoping>,
    /// Whether it pays to mark the literals that are ASCII.
    counts_characters: bool,
    /// Whether the code may have [`AT`] in it.
    is_for_macro: bool,
}

/// The program as the content of a file or a module. It must have been through [`crate::prepare`].
pub fn emit(program: &Program, sources: &Sources) -> TokenStream {
    let emitter = Emitter::new(program, sources);
    emitter.file(emitter.functions())
}

/// Like [`emit`], in the parts that a macro needs.
pub fn emit_embedded(program: &Program, sources: &Sources) -> Embedded {
    let emitter = Emitter { is_for_macro: true, ..Emitter::new(program, sources) };
    emitter.embedded(emitter.functions())
}

/// An argument that glue code passes to a Core function: a value that it owns, or a reference.
#[derive(Clone)]
enum Given {
    Owned(TokenStream),
    Lent(TokenStream),
}

impl<'a> Emitter<'a> {
    fn new(program: &'a Program, sources: &'a Sources) -> Self {
        let layout = layout::Layout::of(program);
        let (names, borrows) =
            (names::Names::of(program, sources, &layout), ownership::Borrows::of(program, &layout));
        let calls = graph::calls(program, false);
        let conventions = conventions::Conventions::of(program, &calls);
        let inlined = machines::own_functions(program, &calls);
        let hiding = scoping::hiding(program, &conventions.controls);
        let chains = chains::Chains::of(program, calls);
        Emitter {
            program,
            sources,
            layout,
            names,
            conventions,
            borrows,
            chains,
            inlined,
            last_steps: ending::last_steps(program),
            hiding,
            counts_characters: program.counts_characters(),
            is_for_macro: false,
        }
    }

    fn functions(&self) -> TokenStream {
        self.program.functions.ids().map(|id| self.function(id)).collect()
    }

    fn file(&self, functions: TokenStream) -> TokenStream {
        let is_embedded = self.program.host.interface.is_embedded;
        // rustc recurses for each level of a type or its declarations, and for each link of a chain.
        let is_deep = self.layout.is_deep() || self.chains.any_is_long();
        let limit = (is_deep && !is_embedded).then(|| quote!(#![recursion_limit = "1000000"]));
        let items = if is_embedded || self.has_externs() {
            self.embedded(functions).into_items()
        } else {
            [self.header(), self.items(functions)].into_iter().collect()
        };
        quote!(#limit #items)
    }

    fn items(&self, functions: TokenStream) -> TokenStream {
        let program = self.program;
        let mut globals = Set::default();
        for function in program.functions.values() {
            function.body.each_expr(|expr, _| {
                globals.extend(expr.op.function().filter(|_| matches!(expr.op, Op::Global(_))))
            });
        }
        let (data, effects) = (self.data_types(), self.effects());
        let handlers = program.handlers.ids().map(|id| self.handler(id));
        let globals = globals.into_iter().map(|id| self.global(id));
        let main = program.main.map(|main| {
            let run = self.call_outside_handlers(main, Vec::new());
            let start =
                if program.host.interface.is_embedded { quote!(enter) } else { quote!(main) };
            quote!(pub fn main() { rt::#start(|| #run) })
        });
        quote!(#data #effects #main #(#globals)* #functions #(#handlers)*)
    }

    fn header(&self) -> TokenStream {
        let in_a_host = (self.program.host.interface.is_embedded || self.has_externs()).then(|| {
            quote! {
                #![allow(deprecated, missing_docs, missing_copy_implementations, missing_debug_implementations)]
                #![allow(private_bounds, private_interfaces, unnameable_types, unreachable_pub, unused_qualifications)]
                #![allow(clippy::restriction, rustdoc::all)]
            }
        });
        let runtime = self.runtime();
        quote! {
            #in_a_host
            #![allow(unused, unused_comparisons, nonstandard_style, unconditional_recursion, clippy::all, clippy::pedantic, clippy::nursery)]
            use #runtime::rt::{self, Elaborate, Elaboration, HigherClause};
            use #runtime::{Clause, Cx, Eff, Effect, Func, Handle, Handler, List, Op, Shared, Str, builtin};
        }
    }

    /// The statement that mentions the links of a function, if it heads a long chain: see
    /// [`chains`].
    fn guide_along_chain(&self, function: FuncId) -> Option<TokenStream> {
        let links = self.chains.to_name_first(function);
        let names = links.iter().map(|&link| &self.names.functions[link]);
        (self.program.host.interface.is_embedded && !links.is_empty())
            .then(|| quote!(::std::hint::black_box(const { &[#(#names as *const ()),*] });))
    }

    /// The user's comment on a function, and a sentence on where the function comes from.
    fn function_docs(&self, function: FuncId) -> TokenStream {
        let function = &self.program.functions[function];
        let mut lines = function.docs.clone();
        lines.push_all((!lines.is_empty()).then(String::new));
        lines.push(self.describer().sentence(&function.provenance));
        docs(&lines)
    }

    fn describer(&self) -> provenance::Describer<'a> {
        provenance::Describer { program: self.program, sources: self.sources }
    }

    fn position(&self, span: Span) -> TokenStream {
        let position = self.sources.position(span);
        quote!(#position)
    }

    /// The call, with `cx` for its context if it takes one.
    fn call(&self, function: FuncId, cx: TokenStream, operands: Vec<TokenStream>) -> TokenStream {
        let name = &self.names.functions[function];
        let operands =
            self.conventions[function].takes_cx.then_some(cx).into_iter().chain(operands);
        quote!(#name(#(#operands),*))
    }

    /// Borrows, copies or clones each argument, as the parameter of `function` requires.
    fn pass(&self, function: FuncId, given: Vec<Given>) -> Vec<TokenStream> {
        let params = self.program.functions[function].params.iter();
        let operand = |(index, (given, param)): (usize, (Given, &crate::ir::Var))| match given {
            Given::Owned(value) if self.borrows.is_borrowed(function, index) => quote!(&#value),
            Given::Owned(value) => value,
            Given::Lent(value) if self.borrows.is_borrowed(function, index) => value,
            Given::Lent(value) if self.layout.is_copy(self.program.vars[*param].ty) => {
                quote!(*#value)
            }
            Given::Lent(value) => quote!(#value.clone()),
        };
        given.into_iter().zip(params).enumerate().map(operand).collect_vec()
    }

    /// A tail call as an `Eff`, for a closure that the runtime calls with `cx`.
    fn call_as_eff(&self, function: FuncId, given: Vec<Given>) -> TokenStream {
        self.as_eff(function, self.call(function, quote!(cx), self.pass(function, given)))
    }

    fn as_eff(&self, function: FuncId, call: TokenStream) -> TokenStream {
        if self.conventions[function].returns_eff { call } else { quote!(Eff::Pure(#call)) }
    }

    /// The value of a call with no handlers around it.
    fn call_outside_handlers(&self, function: FuncId, given: Vec<Given>) -> TokenStream {
        let call = self.call(function, quote!(Cx::empty()), self.pass(function, given));
        if self.conventions[function].returns_eff { quote!(#call.value(Cx::empty())) } else { call }
    }

    fn global(&self, id: FuncId) -> TokenStream {
        let (name, ty) = (&self.names.globals[&id], self.ty(self.program.functions[id].result));
        let evaluate = self.call_outside_handlers(id, Vec::new());
        let docs = self.function_docs(id);
        quote! {
            #docs
            fn #name() -> #ty {
                ::std::thread_local!(static VALUE: rt::Global<#ty> = const { rt::Global::pending() });
                rt::Global::read(&VALUE, || #evaluate)
            }
        }
    }

    /// `-> T`, or nothing for `()`.
    fn result(&self, ty: Ty, as_eff: bool) -> TokenStream {
        let written = self.ty(ty);
        match (ty, as_eff) {
            (_, true) => quote!(-> Eff<#written>),
            (Ty::UNIT, false) => quote!(),
            _ => quote!(-> #written),
        }
    }
}

/// A Rust tuple, with the comma that a single item needs.
fn tuple<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    match &items.into_iter().collect_vec()[..] {
        [item] => quote!((#item,)),
        items => quote!((#(#items),*)),
    }
}

/// The one item itself, or else their tuple.
fn bundle<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    match &items.into_iter().collect_vec()[..] {
        [item] => quote!(#item),
        items => quote!((#(#items),*)),
    }
}

fn docs(lines: &[String]) -> TokenStream {
    // rustc rejects a lone carriage return or a change of writing direction in a comment.
    let is_harmless = |c: &char| {
        !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    // rustdoc would test an indented block, or one whose fence names no language, as Rust.
    let mut is_fenced = false;
    let lines = lines.iter().map(|line| {
        let text: String = line.replace('\t', "    ").chars().filter(is_harmless).collect();
        let (text, words) = (text.strip_prefix(' ').unwrap_or(&text), text.trim());
        let is_fence = words.starts_with("```") || words.starts_with("~~~");
        is_fenced ^= is_fence;
        match text {
            "" => String::new(),
            _ if is_fence && is_fenced && words.chars().all(|c| "`~".contains(c)) => {
                format!(" {words}text")
            }
            _ if !is_fenced && text.starts_with("    ") => format!("    {words}"),
            _ => format!(" {text}"),
        }
    });
    quote!(#(#[doc = #lines])*)
}
