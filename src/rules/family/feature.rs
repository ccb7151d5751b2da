//! The constructs that some members of the FAE family have, typed or not.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    Names,
    Val,
    /// `val` has a rule of its own, and is not sugar for a call.
    ValRule,
    /// `x => e`
    Lambda,
    Calls,
    /// A leading list of first-order functions.
    Definitions,
    Recursion,
    Conditionals,
    Lists,
    Operators,
    Boxes,
    Sequences,
    Variables,
    Defaults,
    Continuations,
    /// It has typing rules, and the syntax that the typed members share.
    Types,
    /// `(x: τ) => e`
    Annotations,
    /// `def f(x: τ): τ = e; e`
    AnnotatedRecursion,
    /// A function has any number of parameters.
    Variadic,
    /// A name can be a type.
    TypeNames,
    Enums,
    Polymorphism,
    /// With records, `exit`, and `val x: τ`.
    Subtyping,
    Inference,
}
