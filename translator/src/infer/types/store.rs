//! Types while they are being inferred: a graph whose unknowns are solved by union-find.
//!
//! Types, rows and labels are all nodes. To solve an unknown is to turn its node into a link.
//!
//! ```text
//! fn(?1) <Ask | ?2> ?1       Apply(Function, [?1, Apply(Row, [Apply(Label(Ask), []), ?2]), ?1])
//! after ?1 is unified with Int, the node ?1 is Link(Int), so both uses see it
//! ```
//!
//! A *level* counts the bindings and clauses around a place. An unknown starts at the level where it
//! is made, and takes the lower level of any unknown that comes to contain it. So when a binding
//! ends, the unknowns that are still deeper than the present level are those that nothing outside
//! can see, and can be generalised without a search of the environment (Rémy's method).
//!
//! A *rigid* variable is a type that the code may assume nothing about. It equals only itself, and
//! must not get into an unknown of a lower level: that would let it escape from its clause.

use crate::builtins::BuiltinType;
use crate::index::{Map, Table, first_items, ids};
use crate::infer::draft::NodeId;
use crate::typed::{DataId, EffectId, ExternTypeId, ParamId};

ids!(OriginId);

/// How many parts a type may have when it is written out.
pub const MAX_TYPE_SIZE: usize = 5_000;

first_items! {
    fn first_nodes() -> NodeId => Node {
        /// Stands where a fault has been reported, and agrees with every type and row.
        ERROR = Node::Error;
        INT = Node::leaf(Head::Builtin(BuiltinType::Int));
        FLOAT = Node::leaf(Head::Builtin(BuiltinType::Float));
        BOOL = Node::leaf(Head::Builtin(BuiltinType::Bool));
        STRING = Node::leaf(Head::Builtin(BuiltinType::String));
        UNIT = Node::leaf(Head::Tuple);
        /// The empty row, and so the end of every closed row.
        CLOSED = Node::leaf(Head::Closed);
        /// An `Int` that was chosen only because arithmetic was undecided. It has a node of its own so that
/// an error can say so.
        DEFAULT_INT = Node::leaf(Head::Builtin(BuiltinType::Int));
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    Unknown(Unknown),
    Link(NodeId),
    /// A generic, or a variable that a clause at this level knows nothing about.
    Rigid(ParamId, u32),
    Apply(Head, Parts),
    Error,
}

impl Node {
    fn leaf(head: Head) -> Self {
        Self::Apply(head, Parts { start: 0, end: 0 })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Unknown {
    pub level: u32,
    pub is_row: bool,
    /// Its values are compared, so it cannot become a type that holds a function.
    pub comparable: bool,
    /// It is used in arithmetic, so it can become only `Int` or `Float`.
    pub numeric: bool,
    /// Set for a variable that an annotation names. It is generalised like any unknown, but
    /// unification never solves it.
    pub written: Option<ParamId>,
    /// Bounds the length of the chains of links that end here.
    pub rank: u8,
}

/// What an applied node is. The comments say what its parts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Builtin(BuiltinType),
    Tuple,
    Data(DataId),
    Extern(ExternTypeId),
    /// The parameters, the row and the result.
    Function,
    /// The handled row, the input, the row and the output.
    Handler,
    /// The label and the target row.
    Elaboration,
    /// The effect's arguments. The origin is for messages, and makes no difference to the type.
    Label(EffectId, Option<OriginId>),
    /// Some labels, and the rest of the row.
    Row,
    Closed,
}

#[derive(Clone, Copy, Debug)]
pub struct Parts {
    start: u32,
    end: u32,
}

pub struct FunctionType {
    pub params: Vec<NodeId>,
    pub row: NodeId,
    pub result: NodeId,
}

/// A type has more than [`MAX_TYPE_SIZE`] parts.
pub struct TooLarge;

pub struct Store {
    pub nodes: Table<NodeId, Node>,
    parts: Vec<NodeId>,
    pub level: u32,
    /// Which arguments of each data type a comparison looks at, or `None` if it holds a function.
    pub compared: Table<DataId, Option<Vec<bool>>>,
    /// Whether each `extern type` declares an equality.
    pub compared_externs: Table<ExternTypeId, bool>,
}

impl Store {
    pub fn new() -> Self {
        let nodes = first_nodes().into_iter().collect();
        let (compared, compared_externs) = Default::default();
        Self { nodes, parts: Vec::new(), level: 0, compared, compared_externs }
    }

    pub fn unknown(&mut self, unknown: Unknown) -> NodeId {
        self.nodes.push(Node::Unknown(Unknown { level: self.level, ..unknown }))
    }

    pub fn fresh(&mut self) -> NodeId {
        self.unknown(Unknown::default())
    }

    pub fn fresh_row(&mut self) -> NodeId {
        self.unknown(Unknown { is_row: true, ..Unknown::default() })
    }

    pub fn rigid(&mut self, param: ParamId) -> NodeId {
        self.nodes.push(Node::Rigid(param, self.level))
    }

    pub fn apply(&mut self, head: Head, parts: &[NodeId]) -> NodeId {
        let start = self.parts.len() as u32;
        self.parts.extend(parts);
        self.nodes.push(Node::Apply(head, Parts { start, end: self.parts.len() as u32 }))
    }

    pub fn function(&mut self, params: &[NodeId], row: NodeId, result: NodeId) -> NodeId {
        self.apply(Head::Function, &[params, &[row, result]].concat())
    }

    /// `<labels | rest>`
    pub fn row(&mut self, labels: &[NodeId], rest: NodeId) -> NodeId {
        if labels.is_empty() { rest } else { self.apply(Head::Row, &[labels, &[rest]].concat()) }
    }

    pub fn find(&self, mut ty: NodeId) -> NodeId {
        while let Node::Link(next) = self.nodes[ty] {
            ty = next;
        }
        ty
    }

    pub fn node(&self, ty: NodeId) -> Node {
        self.nodes[self.find(ty)]
    }

    pub fn head(&self, ty: NodeId) -> Option<Head> {
        match self.node(ty) {
            Node::Apply(head, _) => Some(head),
            _ => None,
        }
    }

    pub fn parts(&self, ty: NodeId) -> &[NodeId] {
        match self.node(ty) {
            Node::Apply(_, Parts { start, end }) => &self.parts[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn is_error(&self, ty: NodeId) -> bool {
        self.find(ty) == ERROR
    }

    /// The unknown that `ty` is, if unification may still solve it.
    pub fn flexible(&self, ty: NodeId) -> Option<Unknown> {
        match self.node(ty) {
            Node::Unknown(unknown) if unknown.written.is_none() => Some(unknown),
            _ => None,
        }
    }

    /// The variable that `ty` is, if it is written or rigid.
    pub fn param(&self, ty: NodeId) -> Option<ParamId> {
        match self.node(ty) {
            Node::Unknown(unknown) => unknown.written,
            Node::Rigid(param, _) => Some(param),
            _ => None,
        }
    }

    /// Whether `ty` is an unknown that only something deeper than the present level can see.
    pub fn is_local(&self, ty: NodeId) -> bool {
        matches!(self.node(ty), Node::Unknown(unknown) if unknown.level > self.level)
    }

    pub fn as_function(&self, ty: NodeId) -> Option<FunctionType> {
        match (self.head(ty)?, self.parts(ty)) {
            (Head::Function, &[ref params @ .., row, result]) => {
                Some(FunctionType { params: params.to_vec(), row, result })
            }
            _ => None,
        }
    }

    pub fn effect(&self, label: NodeId) -> Option<EffectId> {
        match self.head(label)? {
            Head::Label(effect, _) => Some(effect),
            _ => None,
        }
    }

    /// All the labels of a row, and its tail.
    pub fn split_row(&self, mut row: NodeId) -> (Vec<NodeId>, NodeId) {
        let mut labels = Vec::new();
        while let (Some(Head::Row), [first @ .., rest]) = (self.head(row), self.parts(row)) {
            labels.extend(first);
            row = *rest;
        }
        (labels, self.find(row))
    }

    /// A closed row with room for more effects. Any other row stays as it is.
    pub fn open_row(&mut self, row: NodeId) -> NodeId {
        let (labels, CLOSED) = self.split_row(row) else { return row };
        let tail = self.fresh_row();
        self.row(&labels, tail)
    }

    /// A function type with its row opened. Any other type stays as it is.
    pub fn open(&mut self, ty: NodeId) -> NodeId {
        let Some(FunctionType { params, row, result }) = self.as_function(ty) else { return ty };
        let opened = self.open_row(row);
        if opened == row { ty } else { self.function(&params, opened, result) }
    }

    /// Each occurrence of an unknown or a rigid variable in a type, from left to right.
    pub fn variables(&self, ty: NodeId) -> Result<Vec<NodeId>, TooLarge> {
        let (mut found, mut pending) = (Vec::new(), vec![ty]);
        for _ in 0..=MAX_TYPE_SIZE {
            let Some(next) = pending.pop() else { return Ok(found) };
            match self.node(next) {
                Node::Unknown(_) | Node::Rigid(..) => found.push(self.find(next)),
                _ => pending.extend(self.parts(next).iter().rev()),
            }
        }
        Err(TooLarge)
    }

    /// A type with some variables replaced. Parts that hold none of them are shared.
    pub fn substitute(
        &mut self,
        ty: NodeId,
        replacements: &Map<NodeId, NodeId>,
    ) -> Result<NodeId, TooLarge> {
        if replacements.is_empty() {
            return Ok(ty);
        }
        self.copy(ty, replacements, &mut { MAX_TYPE_SIZE })
    }

    fn copy(
        &mut self,
        ty: NodeId,
        replacements: &Map<NodeId, NodeId>,
        room: &mut usize,
    ) -> Result<NodeId, TooLarge> {
        *room = room.checked_sub(1).ok_or(TooLarge)?;
        let ty = self.find(ty);
        let Node::Apply(head, _) = self.nodes[ty] else {
            return Ok(replacements.get(&ty).copied().unwrap_or(ty));
        };
        let mut parts = self.parts(ty).to_vec();
        let mut changed = false;
        for part in &mut parts {
            let copy = self.copy(*part, replacements, room)?;
            changed |= copy != self.find(*part);
            *part = copy;
        }
        Ok(if changed { self.apply(head, &parts) } else { ty })
    }
}
