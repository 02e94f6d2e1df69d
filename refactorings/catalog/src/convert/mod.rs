//! `convert`: a declaration or an expression takes another form.

mod offer;
pub(crate) mod to_anonymous;
pub(crate) mod to_field;
pub(crate) mod to_lambda;
pub(crate) mod to_local;
pub(crate) mod to_nested;
pub(crate) mod to_record;
pub(crate) mod to_static;
pub(crate) mod to_top_level;

crate::commands! {
    /// Turn a class, method, variable or lambda into another form
    #[allow(clippy::enum_variant_names, reason = "they are the names of the commands")]
    pub enum Command {
        ToTopLevel(to_top_level::Options),
        ToNested(to_nested::Options),
        ToStatic(to_static::Options),
        ToLambda(to_lambda::Options),
        ToAnonymous(to_anonymous::Options),
        ToRecord(to_record::Options),
        ToField(to_field::Options),
        ToLocal(to_local::Options),
    }
}
