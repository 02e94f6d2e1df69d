//! `extract`: new declarations out of existing code.

mod constant;
mod interface;
mod method;
mod superclass;
mod variable;

crate::commands! {
    /// Make a method, variable, constant, interface or superclass out of existing code
    pub enum Command {
        Method(method::Options),
        Variable(variable::Options),
        Constant(constant::Options),
        Interface(interface::Options),
        Superclass(superclass::Options),
    }
}
