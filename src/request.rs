//! A refactoring as the user asks for it, on the command line or in a recipe. Nothing is resolved or checked yet.

use std::num::NonZeroUsize;

use clap::{Args, Subcommand, ValueEnum};

#[derive(Clone, Debug, PartialEq, Subcommand)]
pub enum Refactoring {
    /// Rename a package, type, member, variable or label, with every use of it
    #[command(after_help = "Examples:
  jrefactor rename Vehicle.fuel refuel
  jrefactor rename 'Vehicle.fuel(int).litres' amount
  jrefactor rename package:com.acme org.acme")]
    Rename {
        /// A name, or a place such as src/Car.java:12:9
        target: String,
        /// A full name for a package, else a simple one
        #[arg(value_name = "NEW")]
        new_name: String,
    },
    /// Move methods and fields into direct subclasses
    #[command(after_help = "Example:\n  jrefactor push-down Vehicle.fuel --into Car,Bus")]
    PushDown {
        /// Methods and fields of one type
        #[arg(required = true, value_name = "MEMBER")]
        members: Vec<String>,
        /// The subclasses that get them [default: all]
        #[arg(long, value_name = "A,B", value_delimiter = ',')]
        into: Vec<String>,
        /// Leave an abstract declaration of each method behind
        #[arg(long)]
        keep_abstract: bool,
    },
    /// Move methods and fields, with their twins in other subclasses, into a supertype
    #[command(after_help = "Example:\n  jrefactor pull-up Car.wheels Car.honk --to Vehicle")]
    PullUp {
        /// Methods and fields of one type
        #[arg(required = true, value_name = "MEMBER")]
        members: Vec<String>,
        /// The supertype [default: the direct superclass]
        #[arg(long, value_name = "SUPER")]
        to: Option<String>,
        /// Declare the methods there, and leave their bodies where they are
        #[arg(long = "abstract")]
        as_abstract: bool,
    },
    /// Make a method, variable, constant, interface or superclass out of existing code
    #[command(subcommand)]
    Extract(Extraction),
    /// Replace uses of a local variable, constant or method with its value or body
    #[command(after_help = "Examples:
  jrefactor inline Vehicle.MAX_SPEED      every use
  jrefactor inline src/Car.java:12:9      the one use of a method or constant at that place")]
    Inline {
        /// A name, or a place such as src/Car.java:12:9
        target: String,
        /// Keep the declaration
        #[arg(long)]
        keep: bool,
    },
    /// Move a type to a package, a static member to a type, or a method to a parameter or field
    #[command(after_help = "Examples:
  jrefactor move Car Bus --to com.acme.road
  jrefactor move Car.parse --to Vehicles
  jrefactor move 'Car.refuel(Tank)' --to tank")]
    Move {
        /// Top-level types, static members, or an instance method
        #[arg(required = true, value_name = "TARGET")]
        targets: Vec<String>,
        /// A package, a type, or the name of a parameter or field
        #[arg(long, value_name = "DEST")]
        to: String,
    },
    /// Change a method's parameters, name, return type or visibility, with its calls and overriders
    #[command(after_help = "Examples:
  jrefactor change-signature Client.send --params 'body, url'                    reorder, and remove the rest
  jrefactor change-signature Client.send --params 'url, long n as count'         retype and rename
  jrefactor change-signature Client.send --params 'url, body, int retries=3'     add, and pass 3 at each call")]
    ChangeSignature {
        /// A method or constructor
        method: String,
        /// The whole new parameter list
        #[arg(long, value_name = "LIST")]
        params: Option<String>,
        /// The new name
        #[arg(long, value_name = "N")]
        name: Option<String>,
        /// The new return type
        #[arg(long, value_name = "T")]
        returns: Option<String>,
        /// The new visibility
        #[arg(long, value_enum)]
        visibility: Option<Visibility>,
    },
    /// Make a field private, and let uses outside its class go through accessors
    #[command(after_help = "Example:\n  jrefactor encapsulate-field Vehicle.speed --getter speed")]
    EncapsulateField {
        /// A name, or a place such as src/Car.java:12:9
        field: String,
        /// The getter's name [default: getX or isX]
        #[arg(long, value_name = "N")]
        getter: Option<String>,
        /// The setter's name [default: setX]
        #[arg(long, value_name = "N")]
        setter: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Subcommand)]
pub enum Extraction {
    /// Turn statements or an expression into a method
    #[command(after_help = "Example:\n  jrefactor extract method src/Car.java:12-14 --name checkTyres")]
    Method {
        #[command(flatten)]
        selection: Selection,
        /// The method's name
        #[arg(long, value_name = "N")]
        name: String,
        /// Also replace duplicates in the class
        #[arg(long)]
        all: bool,
    },
    /// Turn an expression into a local variable
    #[command(
        after_help = "Example:\n  jrefactor extract variable src/Car.java --match 'speed * 2' --name limit --all"
    )]
    Variable {
        #[command(flatten)]
        selection: Selection,
        /// The variable's name
        #[arg(long, value_name = "N")]
        name: String,
        /// Replace each occurrence in the method that is sure to have the same value
        #[arg(long)]
        all: bool,
        /// Declare the variable final
        #[arg(long = "final")]
        is_final: bool,
    },
    /// Turn an expression into a private static final field
    #[command(after_help = "Example:\n  jrefactor extract constant src/Car.java:12:20-12:23 --name MAX_SPEED")]
    Constant {
        #[command(flatten)]
        selection: Selection,
        /// The constant's name
        #[arg(long, value_name = "N")]
        name: String,
        /// Replace each occurrence in the class
        #[arg(long)]
        all: bool,
    },
    /// Declare a type's methods in a new interface, which it then implements
    #[command(after_help = "Example:\n  jrefactor extract interface Car --name Drivable --members start,stop")]
    Interface {
        /// A class or interface
        #[arg(value_name = "TYPE")]
        target: String,
        /// The interface's name
        #[arg(long, value_name = "N")]
        name: String,
        /// What it declares [default: every public instance method]
        #[arg(long, value_name = "a,b", value_parser = MemberList::parse)]
        members: Option<MemberList>,
    },
    /// Move what sibling classes share into a new superclass
    #[command(after_help = "Example:\n  jrefactor extract superclass Car Bus --name Vehicle")]
    Superclass {
        /// Classes with the same superclass
        #[arg(required = true, value_name = "TYPE")]
        targets: Vec<String>,
        /// The superclass's name
        #[arg(long, value_name = "N")]
        name: String,
        /// What it declares [default: the members that all the types declare alike]
        #[arg(long, value_name = "a,b", value_parser = MemberList::parse)]
        members: Option<MemberList>,
    },
}

/// A stretch of code.
#[derive(Clone, Debug, PartialEq, Args)]
pub struct Selection {
    /// FILE:LINE:COLUMN-LINE:COLUMN, FILE:LINE-LINE, or FILE with --match
    #[arg(value_name = "SELECTION")]
    pub place: String,
    /// Select the code that has these tokens
    #[arg(long = "match", value_name = "CODE", allow_hyphen_values = true)]
    pub matching: Option<String>,
    /// Which of several matches, counting from 1
    #[arg(long, value_name = "N", requires = "matching")]
    pub nth: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Visibility {
    Public,
    Protected,
    Package,
    Private,
}

/// Members as in `size,put(String,int)`. The list may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct MemberList(pub Vec<String>);

impl MemberList {
    fn parse(text: &str) -> Result<MemberList, &'static str> {
        let mut depth = 0;
        let members = text.split(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        });
        let members = members.map(str::trim).filter(|member| !member.is_empty()).map(String::from).collect();
        if depth == 0 { Ok(MemberList(members)) } else { Err("its parentheses do not match") }
    }
}
