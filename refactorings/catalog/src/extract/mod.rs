//! `extract`: new declarations out of existing code.

mod class;
mod constant;
mod interface;
pub(crate) mod method;
mod offer;
mod superclass;
pub(crate) mod variable;

crate::commands! {
    /// Make a method, variable, constant, interface, superclass or class out of existing code
    pub enum Command {
        Method(method::Options),
        Variable(variable::Options),
        Constant(constant::Options),
        Interface(interface::Options),
        Superclass(superclass::Options),
        Class(class::Options),
    }
}
