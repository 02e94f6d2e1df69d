//! `introduce`: a new parameter, or a new way to call something.

pub(crate) mod factory;
pub(crate) mod indirection;
mod offer;
pub(crate) mod parameter;
pub(crate) mod parameter_object;

crate::commands! {
    /// Add a parameter, parameter object, factory or indirection, and let the calls use it
    pub enum Command {
        Parameter(parameter::Options),
        ParameterObject(parameter_object::Options),
        Factory(factory::Options),
        Indirection(indirection::Options),
    }
}
