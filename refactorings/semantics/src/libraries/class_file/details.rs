//! What a class file tells of its methods beyond their types. Few requests need it, so it is read apart from the rest.

use super::pool::{Cursor, Pool};
use super::reader::read_attributes;
use super::signature::{BaseType, MethodSignature, TypeSignature};
use super::{Flags, Malformed, Text};

const INLINE_ME: &[u8] = b"Lcom/google/errorprone/annotations/InlineMe;";

/// Parameters are counted as in the descriptor.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MethodDetails {
    pub name: Text,
    pub descriptor: Text,
    /// One for each parameter. They are known if the class was compiled with `-g` or `-parameters`.
    pub parameter_names: Vec<Option<Text>>,
    /// The parameters that the code reads before its first `switch`, in the order in which it first does.
    pub parameters_read: Vec<usize>,
    pub replacement: Option<Replacement>,
}

/// Error Prone's `@InlineMe`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Replacement {
    pub expression: Text,
    pub imports: Vec<Text>,
    pub static_imports: Vec<Text>,
}

impl MethodDetails {
    /// Reads those of all methods in a class file.
    pub fn parse_all(bytes: &[u8]) -> Result<Vec<MethodDetails>, Malformed> {
        let cursor = &mut Cursor(bytes);
        let _magic_and_version = cursor.take(8)?;
        let pool = &Pool::read(cursor)?;
        let _flags_and_names = cursor.take(6)?;
        let _interfaces = cursor.table(Cursor::u16)?;
        let _fields =
            cursor.table(|cursor| cursor.take(6).and_then(|_| read_attributes(cursor, pool, |_, _| Ok(()))))?;
        cursor.table(|cursor| read_method(cursor, pool))
    }
}

fn read_method(cursor: &mut Cursor, pool: &Pool) -> Result<MethodDetails, Malformed> {
    let (flags, name, descriptor) = (Flags(cursor.u16()?), pool.text(cursor.u16()?)?, pool.text(cursor.u16()?)?);
    let slots = parameter_slots(flags, &descriptor)?;
    let mut method = MethodDetails { name, descriptor, parameter_names: vec![None; slots.len()], ..<_>::default() };
    read_attributes(cursor, pool, |name, body| match name {
        b"Code" => read_code(body, pool, &slots, &mut method),
        b"MethodParameters" => {
            let [count] = body.array()?;
            for name in method.parameter_names.iter_mut().take(count.into()) {
                let (index, _flags) = (body.u16()?, body.u16()?);
                *name = pool.text(index).ok().or(name.take());
            }
            Ok(())
        }
        b"RuntimeVisibleAnnotations" | b"RuntimeInvisibleAnnotations" => {
            let found = body.table(|cursor| read_annotation(cursor, pool, 0))?;
            method.replacement = found.into_iter().flatten().next().or(method.replacement.take());
            Ok(())
        }
        _ => Ok(()),
    })?;
    Ok(method)
}

/// The local variable that holds each parameter (JVMS 2.6.1).
fn parameter_slots(flags: Flags, descriptor: &str) -> Result<Vec<usize>, Malformed> {
    let mut next = usize::from(!flags.has(Flags::STATIC));
    let slot = |type_: &TypeSignature<'_>| {
        let size = if matches!(type_, TypeSignature::Base(BaseType::Long | BaseType::Double)) { 2 } else { 1 };
        next += size;
        next - size
    };
    Ok(MethodSignature::parse(descriptor)?.parameters.iter().map(slot).collect())
}

fn read_code(body: &mut Cursor, pool: &Pool, slots: &[usize], method: &mut MethodDetails) -> Result<(), Malformed> {
    let (_sizes, length) = (body.u32()?, body.u32()?);
    let mut code = Cursor(body.take(length as usize)?);
    while let Some(slot) = next_load(&mut code) {
        let parameter = slots.binary_search(&slot).ok().filter(|it| !method.parameters_read.contains(it));
        method.parameters_read.extend(parameter);
    }
    let _handlers = body.table(Cursor::array::<8>)?;
    read_attributes(body, pool, |name, table| {
        for _ in 0..if name == b"LocalVariableTable" { table.u16()? } else { 0 } {
            let (start, _length, name, _type, slot) =
                (table.u16()?, table.u16()?, table.u16()?, table.u16()?, table.u16()?);
            if let (0, Ok(parameter)) = (start, slots.binary_search(&slot.into())) {
                method.parameter_names[parameter] = Some(pool.text(name)?);
            }
        }
        Ok(())
    })
}

/// Goes past the next instruction that reads a local variable, and gives that (JVMS 6.5).
fn next_load(code: &mut Cursor) -> Option<usize> {
    loop {
        let [operation] = code.array().ok()?;
        let operands = match operation {
            0x15..=0x19 => return Some(code.array::<1>().ok()?[0].into()),
            0x1a..=0x2d => return Some(usize::from(operation - 0x1a) % 4),
            0x84 => return Some(code.array::<2>().ok()?[0].into()),
            // The two switches and `wide` vary in length.
            0xaa | 0xab | 0xc4 => return None,
            0x10 | 0x12 | 0x36..=0x3a | 0xa9 | 0xbc => 1,
            0x11 | 0x13 | 0x14 | 0x99..=0xa8 | 0xb2..=0xb8 | 0xbb | 0xbd | 0xc0 | 0xc1 | 0xc6 | 0xc7 => 2,
            0xc5 => 3,
            0xb9 | 0xba | 0xc8 | 0xc9 => 4,
            _ => 0,
        };
        code.take(operands).ok()?;
    }
}

/// Reads past an annotation, and gives what it says if it is an `@InlineMe`.
fn read_annotation(cursor: &mut Cursor, pool: &Pool, depth: usize) -> Result<Option<Replacement>, Malformed> {
    let (is_wanted, mut replacement) = (pool.bytes(cursor.u16()?)? == INLINE_ME, Replacement::default());
    for _ in 0..cursor.u16()? {
        let (element, mut strings) = (pool.bytes(cursor.u16()?)?, Vec::new());
        read_strings(cursor, pool, depth + 1, &mut strings)?;
        match element {
            b"replacement" => replacement.expression = strings.pop().unwrap_or_default(),
            b"imports" => replacement.imports = strings,
            b"staticImports" => replacement.static_imports = strings,
            _ => {}
        }
    }
    Ok(is_wanted.then_some(replacement))
}

fn read_strings(cursor: &mut Cursor, pool: &Pool, depth: usize, strings: &mut Vec<Text>) -> Result<(), Malformed> {
    const DEEPEST: usize = 64;
    match cursor.take(1)? {
        _ if depth > DEEPEST => return Err(Malformed("its annotations are nested too deeply")),
        b"s" => strings.push(pool.text(cursor.u16()?)?),
        b"e" => _ = cursor.u32()?,
        b"@" => _ = read_annotation(cursor, pool, depth)?,
        b"[" => (0..cursor.u16()?).try_for_each(|_| read_strings(cursor, pool, depth + 1, strings))?,
        _ => _ = cursor.u16()?,
    }
    Ok(())
}
