//! Declarations of the host's functions and opaque types. A mirror is declared like any other data.

use crate::builtins::{self, Builtin, BuiltinType};
use crate::infer::Checker;
use crate::infer::draft::ExternFn;
use crate::infer::expressions::name::declared_name;
use crate::infer::types::annotation::{Mode, Written};
use crate::infer::types::store::{CLOSED, Head};
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::syntax::{self, Decl, Name, Path, RustText};
use crate::typed::{self, ExternFnId, ExternType, Param, RustTrait};

impl Checker<'_> {
    pub fn extern_function(&mut self, function: &syntax::ExternFunction, decl: &Decl) {
        let id = self.extern_signature(function, decl);
        self.declare(Namespace::Value, &function.name, Definition::ExternFn(id), decl.is_public);
    }

    /// An `extern fn` in an `impl`, which without a path is a function of the owner's Rust type.
    pub fn extern_member(
        &mut self,
        function: &syntax::ExternFunction,
        decl: &Decl,
        owner: Head,
    ) -> ExternFnId {
        let id = self.extern_signature(function, decl);
        if function.path.is_some() {
            return id;
        }
        let (name, rust) = match owner {
            Head::Extern(id) => {
                let ExternType { name, rust, .. } = &self.program.extern_types[id];
                (name, rust)
            }
            Head::Data(id) if self.program.data[id].rust.is_mirror => {
                (&self.program.data[id].name, &self.program.data[id].rust.path)
            }
            _ => {
                self.report_extern_member_without_path(&function.name);
                return id;
            }
        };
        let owner = rust.as_ref().map_or_else(|| typed::rust_name(&name.text), |it| it.0.clone());
        let path = format!("<{owner}>::{}", typed::rust_name(&function.name.text));
        self.program.extern_fns[id].rust = Some((path, function.name.span));
        id
    }

    /// Lists with each of the program's own types the members that Rust may call.
    pub fn note_public_members(&mut self) {
        for method in self.methods.all.values().filter(|it| !it.is_std && it.decl.is_public) {
            if let ((Head::Data(id), _), Some(variable)) = (method.owner, method.variable) {
                self.program.data[id].rust.members.push((variable, method.receiver()));
            }
        }
    }

    fn extern_signature(&mut self, function: &syntax::ExternFunction, decl: &Decl) -> ExternFnId {
        self.written = Written::new(Mode::Signature, []);
        let params = self.written_types(&function.params);
        let result = self.written_value(&function.result, "an `extern fn` is pure");
        let ty = self.store.function(&params, CLOSED, result);
        let generics = std::mem::take(&mut self.written).variables();
        let scheme = self.declared_scheme(&generics, ty);
        let builtin = self.scopes.in_std().then(|| {
            let name = function.path.as_ref().map_or(&function.name.text, |path| &path.text);
            Builtin::named(name).expect("each `extern fn` of `std` is in the table of builtins")
        });
        for param in self.params_of(&scheme.types).into_iter().filter(|_| builtin.is_some()) {
            let param = &mut self.program.params[param];
            param.comparable = param.name.chars().eq(builtins::KEY.to_lowercase());
        }
        let id = self.program.extern_fns.push(ExternFn {
            name: declared_name(&function.name, &decl.docs),
            generics: self.params_of(&scheme.types),
            params,
            param_names: function
                .names
                .iter()
                .map(|it| Some(it.as_ref()?.text.clone()))
                .collect_vec(),
            result,
            rust: function.path.as_ref().map(|path| (path.text.clone(), path.span)),
            builtin,
        });
        self.declarations.externs.push(scheme);
        id
    }

    pub fn extern_type(
        &mut self,
        name: &Name,
        rust: Option<&RustText>,
        traits: &[Path],
        decl: &Decl,
    ) {
        let rust = rust.map(|rust| (rust.text.clone(), rust.span));
        let builtin = BuiltinType::named(&name.text).filter(|_| self.scopes.in_std());
        let param = |&name: &&str| self.program.params.push(Param::written(name.to_owned(), false));
        let params = builtin.iter().flat_map(|builtin| builtin.params()).map(param).collect_vec();
        let known = |Path { name, .. }: &Path| {
            let found = RustTrait::ALL.into_iter().find(|it| it.name() == name.text);
            if found.is_none() {
                self.report_unknown_trait(name);
            }
            Some((found?, name.span))
        };
        let traits = traits.iter().filter_map(known).collect_vec();
        let declared =
            ExternType { name: declared_name(name, &decl.docs), rust, traits, builtin, params };
        self.store.compared_externs.push(declared.has_equality());
        let id = self.program.extern_types.push(declared);
        self.declare(Namespace::Type, name, Definition::ExternType(id), decl.is_public);
    }
}

/// What a type's declaration says to Rust.
pub(super) fn rust_side(ty: &syntax::TypeDecl, is_public: bool) -> typed::RustSide {
    let path = ty.mirror.as_ref().and_then(|mirror| mirror.rust.as_ref());
    let attributes = ty.attributes.iter().filter(|_| is_public && ty.mirror.is_none());
    typed::RustSide {
        members: Vec::new(),
        is_mirror: ty.mirror.is_some(),
        path: path.map(|path| (path.text.clone(), path.span)),
        rests: ty.constructors.iter().map(|constructor| constructor.rest).collect_vec(),
        attributes: attributes
            .map(|(owner, RustText { text, span })| typed::Attribute {
                owner: *owner,
                text: text.clone(),
                span: *span,
            })
            .collect_vec(),
    }
}
