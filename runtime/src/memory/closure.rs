//! Closures, each behind one thin pointer to a counted cell.
//!
//! ```text
//! cell:   count | table | header | captures
//! table:  how to call it, how to free it, a tag, the type of the captures
//! ```
//!
//! Unlike an `Rc<dyn Fn>`, a closure is called by value. If the caller is its last holder, the captures
//! are moved out of the cell, and otherwise they are cloned. So a captured list or string that has no
//! other holder can still be updated in place.
//!
//! The code is a Rust closure that captures nothing, and gets the captures as an argument. It has no
//! size, so it is not stored. The header is empty in a [`Func`], and is the link in a continuation's frame.

use super::flavour::effect::{Cx, Eff};
use super::shared::{Counted, Shared, release};
use super::{Count, Portable, stack};
use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

/// A closure with a header `H` that can be read without knowing its captures.
pub(crate) struct Closure<H, A, R> {
    /// Points to the `Counted<Whole<..>>` that `allocate` made for the captures that its table names.
    /// With `repr(C)` and no alignment above a word's, this is a prefix of it.
    cell: NonNull<Counted<Head<H>>>,
    owns: PhantomData<(H, Call<A, R>)>,
}

#[derive(Clone)]
#[repr(C)]
struct Head<H> {
    /// A `Table<A, R>`. Leaving those types out lets closures share the code that handles cells.
    table: *const (),
    header: H,
}

#[derive(Clone)]
#[repr(C)]
struct Whole<H, C> {
    head: Head<H>,
    captures: C,
}

type Call<A, R> = unsafe fn(NonNull<()>, Cx<'_>, A) -> Eff<R>;

struct Table<A, R> {
    call: Call<A, R>,
    release: unsafe fn(NonNull<()>),
    tag: u32,
    captures: TypeId,
}

impl<H: Clone + Portable + 'static, A: 'static, R: 'static> Closure<H, A, R> {
    /// `code` captures nothing. rustc instantiates this and [`call`] for every closure of a program.
    /// To keep builds fast, they leave most of the work to functions that depend only on `C`.
    #[inline(always)]
    pub(crate) fn new<const TAG: u32, C, F>(header: H, captures: C, _code: F) -> Self
    where
        C: Clone + Portable + 'static,
        F: Fn(Cx<'_>, C, A) -> Eff<R> + Copy + Portable + 'static,
    {
        let table: &'static Table<A, R> = &const {
            assert!(size_of::<F>() == 0 && align_of::<H>() <= align_of::<usize>());
            Table {
                call: call::<H, A, R, C, F>,
                release: if stand_apart::<C>() {
                    release::<Whole<H, Shared<C>>>
                } else {
                    release::<Whole<H, C>>
                },
                tag: TAG,
                captures: TypeId::of::<C>(),
            }
        };
        Self { cell: allocate((&raw const *table).cast(), header, captures), owns: PhantomData }
    }
}

/// A larger alignment than a word's would move the head, so such captures get a cell of their own.
const fn stand_apart<C>() -> bool {
    align_of::<C>() > align_of::<usize>()
}

#[inline(always)]
fn allocate<H: 'static, C: 'static>(
    table: *const (),
    header: H,
    captures: C,
) -> NonNull<Counted<Head<H>>> {
    let head = Head { table, header };
    if const { stand_apart::<C>() } {
        allocate_whole(Whole { head, captures: Shared::new(captures) })
    } else {
        allocate_whole(Whole { head, captures })
    }
}

#[inline(always)]
fn allocate_whole<H: 'static, C: 'static>(whole: Whole<H, C>) -> NonNull<Counted<Head<H>>> {
    // Only the frames of continuations have a header.
    if const { size_of::<H>() == 0 } { Shared::new(whole) } else { Shared::new_frame(whole) }
        .into_raw()
        .cast()
}

/// # Safety
/// `cell` came from `allocate::<H, C>`, and brings one of its counts along.
#[inline(always)]
unsafe fn take<H: Clone, C: Clone>(cell: NonNull<()>) -> C {
    // SAFETY: this mirrors `allocate`.
    unsafe {
        if const { stand_apart::<C>() } {
            Shared::<Whole<H, Shared<C>>>::from_raw(cell.cast()).take().captures.take()
        } else {
            Shared::<Whole<H, C>>::from_raw(cell.cast()).take().captures
        }
    }
}

/// # Safety
/// As for [`take`], and an `F` was once given.
unsafe fn call<H: Clone, A, R, C: Clone, F>(cell: NonNull<()>, cx: Cx<'_>, arguments: A) -> Eff<R>
where
    F: Fn(Cx<'_>, C, A) -> Eff<R> + Copy + 'static,
{
    // SAFETY: the caller promises the cell. An `F` has no bytes, so this is a copy of the one given.
    // Its bounds allow a copy at any later time, and on any thread that the closure can get to.
    unsafe {
        if stack::stack_is_low() {
            return call_deeper(call::<H, A, R, C, F>, cell, cx, arguments);
        }
        let code = *const { ptr::dangling::<F>() };
        code(cx, take::<H, C>(cell), arguments)
    }
}

/// # Safety
/// As for `call`.
#[cold]
#[inline(never)]
unsafe fn call_deeper<A, R>(
    call: Call<A, R>,
    cell: NonNull<()>,
    cx: Cx<'_>,
    arguments: A,
) -> Eff<R> {
    // SAFETY: the caller promises it.
    stack::deeper(move || unsafe { call(cell, cx, arguments) })
}

impl<H, A, R> Closure<H, A, R> {
    #[inline(always)]
    pub(crate) fn call(self, cx: Cx<'_>, arguments: A) -> Eff<R> {
        let this = ManuallyDrop::new(self);
        // SAFETY: the table was made for this cell's type, and our count goes to the callee.
        unsafe { (this.table().call)(this.cell.cast(), cx, arguments) }
    }

    #[inline(always)]
    pub(crate) fn tag(&self) -> u32 {
        self.table().tag
    }

    #[inline(always)]
    pub(crate) fn captures<C: Clone + 'static>(self) -> C
    where
        H: Clone,
    {
        assert!(
            self.table().captures == TypeId::of::<C>(),
            "these are not the function's captures"
        );
        // SAFETY: the captures are a `C`, and our count goes along.
        unsafe { take::<H, C>(ManuallyDrop::new(self).cell.cast()) }
    }

    #[inline(always)]
    pub(crate) fn header(&self) -> &H {
        &self.counted().value.header
    }

    /// The header, if nothing else holds the closure.
    #[inline(always)]
    pub(crate) fn unshared_header(&mut self) -> Option<&mut H> {
        // SAFETY: there is no other holder, and this one is borrowed, so that none can be added.
        self.is_unique().then(|| unsafe { &mut (*self.cell.as_ptr()).value.header })
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        self.counted().count.is_unique()
    }

    #[inline(always)]
    fn counted(&self) -> &Counted<Head<H>> {
        // SAFETY: the cell lives while it has a holder, and starts with these fields.
        unsafe { self.cell.as_ref() }
    }

    #[inline(always)]
    fn table(&self) -> &Table<A, R> {
        // SAFETY: it is a constant, made for `A` and `R`.
        unsafe { &*self.counted().value.table.cast() }
    }
}

impl<H, A, R> Clone for Closure<H, A, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        // SAFETY: cloning touches only the count, and neither `Shared` is dropped.
        let held = ManuallyDrop::new(unsafe { Shared::from_raw(self.cell) });
        Self { cell: Shared::clone(&held).into_raw(), owns: PhantomData }
    }
}

impl<H, A, R> Drop for Closure<H, A, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        // SAFETY: only the last holder releases the cell, by a table that was made for its type.
        unsafe {
            if self.is_unique() || Count::remove_holder(&self.counted().count) {
                (self.table().release)(self.cell.cast());
            }
        }
    }
}

/// An Elab function as a value. `A` is the tuple of its arguments.
///
/// ```
/// # use elab_runtime::{Cx, Eff, Func};
/// let step = 2;
/// let add = Func::new(move |_, (n,): (i64,)| Eff::pure(n + step));
/// assert_eq!(add.call(Cx::empty(), (40,)).value(Cx::empty()), 42);
/// ```
pub struct Func<A, R>(Closure<(), A, R>);

impl<A: 'static, R: 'static> Func<A, R> {
    /// A function from a Rust closure, which is cloned for every call but the last.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// let double = Func::new(|_, (n,): (i64,)| Eff::pure(2 * n));
    /// assert_eq!(double.apply((21,)), 42);
    /// ```
    pub fn new(code: impl FnOnce(Cx<'_>, A) -> Eff<R> + Clone + Portable + 'static) -> Self {
        Self::with(code, |cx, code, arguments| code(cx, arguments))
    }

    /// Calls the function under the handlers of `cx`.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// let double = Func::from(|n: i64| 2 * n);
    /// assert_eq!(double.call(Cx::empty(), (21,)).value(Cx::empty()), 42);
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(self, cx: Cx<'_>, arguments: A) -> Eff<R> {
        self.0.call(cx.inner(), arguments)
    }

    /// A call whose result the caller returns as it is, so that a chain of them takes no space.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail_call(self, cx: Cx<'_>, arguments: A) -> Eff<R> {
        cx.tail(move |cx| self.0.call(cx, arguments))
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with<C: Clone + Portable + 'static>(
        captures: C,
        code: impl Fn(Cx<'_>, C, A) -> Eff<R> + Copy + Portable + 'static,
    ) -> Self {
        Self::tagged::<0, C>(captures, code)
    }

    /// A function that optimised code can recognise by its tag. That code then takes the captures
    /// out, and calls a specialised copy of the function directly.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tagged<const TAG: u32, C: Clone + Portable + 'static>(
        captures: C,
        code: impl Fn(Cx<'_>, C, A) -> Eff<R> + Copy + Portable + 'static,
    ) -> Self {
        Self(Closure::new::<TAG, C, _>((), captures, code))
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tag(&self) -> u32 {
        self.0.tag()
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn captures<C: Clone + 'static>(self) -> C {
        self.0.captures()
    }
}

impl<A, R> Clone for Func<A, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A, R> fmt::Debug for Func<A, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<fn>")
    }
}
