//! The refactorings. Each has its options and a `plan`, which reads a program that does not change, and puts edits or
//! problems into a [`Plan`]. None sees source text or the disk.
//!
//! What keeps them safe is shared, and runs after them: the check, and the ties. A refactoring adds only what is its
//! own, such as the order of effects.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod arrangement;
mod change_modifiers;
mod change_signature;
mod convert;
mod delete;
mod encapsulate_field;
mod extract;
mod hierarchy;
mod inline;
mod introduce;
mod library;
mod moves;
mod offers;
mod options;
mod rename;
mod replace;
mod replace_duplicates;
mod retyping;
mod targets;

use jrefactor_planning::{Plan, Planned};
pub use library::{Subject, is_used_by_project};
pub use offers::{Cursor, Offer, OfferKind, Offering};
pub use options::{MemberList, SelectionOptions};
pub use targets::{Target, Targets};

commands! {
    /// A refactoring as the user asks for it, on the command line or in a recipe. Nothing is resolved or checked yet.
    pub enum Command {
        Rename(rename::Options),
        PushDown(hierarchy::push_down::Options),
        PullUp(hierarchy::pull_up::Options),
        #[command(subcommand)]
        Extract(extract::Command),
        Inline(inline::Options),
        Move(moves::Options),
        ChangeSignature(change_signature::Options),
        EncapsulateField(encapsulate_field::Options),
        #[command(subcommand)]
        Introduce(introduce::Command),
        #[command(subcommand)]
        Convert(convert::Command),
        Delete(delete::Options),
        ChangeModifiers(change_modifiers::Options),
        Replace(replace::Options),
        ReplaceDuplicates(replace_duplicates::Options),
        UseSupertype(retyping::use_supertype::Options),
        #[command(visible_alias = "generalize-type")]
        ChangeType(retyping::change_type::Options),
        InferTypeArguments(retyping::infer_type_arguments::Options),
    }
}

/// The options of a refactoring, which know how to carry it out.
pub trait Refactoring {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned;
}

/// A list of refactorings that is one itself. Each variant is a subcommand, with the help of the options that it holds.
macro_rules! commands {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident($options:ty),)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, clap::Subcommand)]
        pub enum $name {
            $($(#[$variant_meta])* $variant($options),)+
        }

        impl $crate::Refactoring for $name {
            fn plan<'p>(&self, plan: &mut $crate::Plan<'_, 'p>, targets: &dyn $crate::Targets<'p>) -> $crate::Planned {
                match self {
                    $($name::$variant(options) => options.plan(plan, targets),)+
                }
            }
        }

        impl $crate::Offering for $name {
            fn offers(cursor: &$crate::Cursor<'_, '_>) -> Vec<$crate::Offer> {
                [$(<$options as $crate::Offering>::offers(cursor),)+].concat()
            }
        }
    };
}
use commands;
