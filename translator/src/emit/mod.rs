//! From Core to Rust tokens. Every type is concrete by now, so rustc has nothing left to reject.

mod body;
mod conventions;
mod data;
mod expr;
mod handlers;
mod layout;
mod locals;
mod names;
mod ownership;
mod switch;

use crate::ir::{ExternId, FuncId, Op, Program, Ty};
use crate::source::{Sources, Span};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::BTreeSet;

struct Emitter<'a> {
    program: &'a Program,
    sources: &'a Sources,
    layout: layout::Layout<'a>,
    names: names::Names,
    conventions: conventions::Conventions,
    borrows: ownership::Borrows,
}

/// The program as the content of a file or a module. It must have been through [`crate::prepare`].
pub fn emit(program: &Program, sources: &Sources) -> TokenStream {
    let layout = layout::Layout::of(program);
    let (names, borrows) =
        (names::Names::of(program, &layout), ownership::Borrows::of(program, &layout));
    Emitter {
        program,
        sources,
        layout,
        names,
        conventions: conventions::Conventions::of(program),
        borrows,
    }
    .items()
}

/// An operand of a call from Rust code that is not a Core function.
#[derive(Clone)]
enum Given {
    Owned(TokenStream),
    Lent(TokenStream),
}

impl Emitter<'_> {
    fn items(&self) -> TokenStream {
        let program = self.program;
        let mut globals = BTreeSet::new();
        for function in program.functions.values() {
            function.body.each_expr(|expr, _| {
                globals.extend(expr.op.function().filter(|_| matches!(expr.op, Op::Global(_))))
            });
        }
        let (header, data, effects) = (self.header(), self.data_types(), self.effects());
        let handlers = program.handlers.ids().map(|id| self.handler(id));
        let externs = program.externs.ids().map(|id| self.extern_wrapper(id));
        let globals = globals.into_iter().map(|id| self.global(id));
        let functions = program.functions.ids().map(|id| self.function(id));
        let main = program.main.map(|main| {
            let run = self.call_outside_handlers(main, Vec::new());
            quote!(pub fn main() { rt::main(|| #run) })
        });
        quote!(#header #data #effects #(#externs)* #main #(#globals)* #(#functions)* #(#handlers)*)
    }

    fn header(&self) -> TokenStream {
        // rustc recurses once for each level of a type, and of the declarations that it mentions.
        let limit = self.layout.is_deep().then(|| quote!(#![recursion_limit = "16384"]));
        quote! {
            #limit
            #![allow(unused, nonstandard_style, unconditional_recursion, clippy::all, clippy::pedantic, clippy::nursery)]
            use ::elab::rt::{self, Elaborate, Elaboration, HigherClause};
            use ::elab::{Clause, Cx, Eff, Effect, Func, Handle, Handler, List, Op, Shared, Str, builtin};
        }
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
        given.into_iter().zip(params).enumerate().map(operand).collect()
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
        quote! {
            fn #name() -> #ty {
                ::std::thread_local!(static VALUE: rt::Global<#ty> = const { rt::Global::pending() });
                VALUE.with(|value| value.get(|| #evaluate))
            }
        }
    }

    /// A function with the declared signature, so that rustc checks the host's against it.
    fn extern_wrapper(&self, id: ExternId) -> Option<TokenStream> {
        let (declared, name) = (&self.program.externs[id], self.names.externs.get(&id)?);
        let target = rust_path(declared.rust.as_ref(), &declared.name);
        let params: Vec<_> =
            (0..declared.params.len()).map(|index| format_ident!("argument{index}")).collect();
        let (types, result) =
            (declared.params.iter().map(|&ty| self.ty(ty)), self.ty(declared.result));
        Some(quote!(fn #name(#(#params: #types),*) -> #result { #target(#(#params),*) }))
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

/// What an `extern` declaration names: what follows its `=`, or else its own name.
fn rust_path(given: Option<&(String, Span)>, name: &str) -> TokenStream {
    let text = given.map_or(name, |(text, _)| text);
    text.parse().unwrap_or_else(|_| quote!(::core::compile_error!("this is not a Rust path")))
}

/// A tuple, also of one item.
fn tuple<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    match &items.into_iter().collect::<Vec<_>>()[..] {
        [item] => quote!((#item,)),
        items => quote!((#(#items),*)),
    }
}

/// The one item itself, or else their tuple.
fn bundle<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    match &items.into_iter().collect::<Vec<_>>()[..] {
        [item] => quote!(#item),
        items => quote!((#(#items),*)),
    }
}

fn docs(lines: &[String]) -> TokenStream {
    // rustc rejects a lone carriage return or a change of writing direction in a comment.
    let is_harmless = |c: &char| {
        !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let lines = lines.iter().map(|line| {
        let text: String = line.replace('\t', "    ").chars().filter(is_harmless).collect();
        if text.is_empty() || text.starts_with(' ') { text } else { format!(" {text}") }
    });
    quote!(#(#[doc = #lines])*)
}
