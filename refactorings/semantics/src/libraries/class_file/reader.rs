//! The structure of a class file after its constant pool.

use super::pool::{Cursor, Pool};
use super::{
    ClassFile, Exports, FieldInfo, Flags, InnerClass, Malformed, MethodInfo, ModuleInfo, RecordComponent, Requires,
    Text,
};

pub(super) fn read_class(bytes: &[u8]) -> Result<ClassFile, Malformed> {
    let cursor = &mut Cursor(bytes);
    if cursor.u32()? != 0xcafe_babe {
        return Err(Malformed("it does not start as one"));
    }
    let _version = cursor.u32()?;
    let pool = &Pool::read(cursor)?;
    let mut class = ClassFile {
        flags: Flags(cursor.u16()?),
        name: pool.name(cursor.u16()?)?,
        superclass: optional(cursor.u16()?, |index| pool.name(index))?,
        interfaces: read_names(cursor, pool)?,
        fields: cursor.table(|cursor| read_field(cursor, pool))?,
        methods: cursor.table(|cursor| read_method(cursor, pool))?,
        ..ClassFile::default()
    };
    read_attributes(cursor, pool, |name, body| {
        match name {
            b"Signature" => class.signature = Some(pool.text(body.u16()?)?),
            b"Synthetic" => class.flags.0 |= Flags::SYNTHETIC.0,
            b"Deprecated" => class.flags.0 |= Flags::DEPRECATED.0,
            b"InnerClasses" => class.inner_classes = body.table(|cursor| read_inner_class(cursor, pool))?,
            b"Record" => class.record_components = Some(body.table(|cursor| read_component(cursor, pool))?),
            b"PermittedSubclasses" => class.permitted_subclasses = read_names(body, pool)?,
            b"RuntimeVisibleAnnotations" if class.flags.has(Flags::ANNOTATION) => {
                for _ in 0..body.u16()? {
                    read_annotation(body, pool, 0, &mut class.targets)?;
                }
            }
            b"Module" => class.module = Some(read_module(body, pool)?),
            _ => {}
        }
        Ok(())
    })?;
    Ok(class)
}

/// Index 0 stands for no constant.
fn optional(index: u16, read: impl Fn(u16) -> Result<Text, Malformed>) -> Result<Option<Text>, Malformed> {
    (index != 0).then(|| read(index)).transpose()
}

fn read_names(cursor: &mut Cursor, pool: &Pool) -> Result<Vec<Text>, Malformed> {
    cursor.table(|cursor| pool.name(cursor.u16()?))
}

pub(super) fn read_attributes(
    cursor: &mut Cursor,
    pool: &Pool,
    mut read: impl FnMut(&[u8], &mut Cursor) -> Result<(), Malformed>,
) -> Result<(), Malformed> {
    for _ in 0..cursor.u16()? {
        let name = pool.bytes(cursor.u16()?)?;
        let length = cursor.u32()?;
        read(name, &mut Cursor(cursor.take(length as usize)?))?;
    }
    Ok(())
}

fn read_field(cursor: &mut Cursor, pool: &Pool) -> Result<FieldInfo, Malformed> {
    let mut field = FieldInfo {
        flags: Flags(cursor.u16()?),
        name: pool.text(cursor.u16()?)?,
        descriptor: pool.text(cursor.u16()?)?,
        ..FieldInfo::default()
    };
    read_attributes(cursor, pool, |name, body| {
        match name {
            b"Signature" => field.signature = Some(pool.text(body.u16()?)?),
            b"Synthetic" => field.flags.0 |= Flags::SYNTHETIC.0,
            b"Deprecated" => field.flags.0 |= Flags::DEPRECATED.0,
            b"ConstantValue" => field.constant = Some(pool.value(body.u16()?)?),
            _ => {}
        }
        Ok(())
    })?;
    Ok(field)
}

fn read_method(cursor: &mut Cursor, pool: &Pool) -> Result<MethodInfo, Malformed> {
    let mut method = MethodInfo {
        flags: Flags(cursor.u16()?),
        name: pool.text(cursor.u16()?)?,
        descriptor: pool.text(cursor.u16()?)?,
        ..MethodInfo::default()
    };
    read_attributes(cursor, pool, |name, body| {
        match name {
            b"Signature" => method.signature = Some(pool.text(body.u16()?)?),
            b"Synthetic" => method.flags.0 |= Flags::SYNTHETIC.0,
            b"Deprecated" => method.flags.0 |= Flags::DEPRECATED.0,
            b"Exceptions" => method.exceptions = read_names(body, pool)?,
            b"AnnotationDefault" => method.has_default = true,
            _ => {}
        }
        Ok(())
    })?;
    Ok(method)
}

/// Reads past an annotation, and keeps its enum constants if it is a `@Target`.
fn read_annotation(cursor: &mut Cursor, pool: &Pool, depth: usize, targets: &mut Vec<Text>) -> Result<(), Malformed> {
    let is_target = pool.bytes(cursor.u16()?)? == b"Ljava/lang/annotation/Target;" && depth == 0;
    let mut constants = Vec::new();
    for _ in 0..cursor.u16()? {
        let _name = cursor.u16()?;
        read_element_value(cursor, pool, depth + 1, &mut constants)?;
    }
    targets.extend(constants.into_iter().filter(|_| is_target));
    Ok(())
}

fn read_element_value(
    cursor: &mut Cursor,
    pool: &Pool,
    depth: usize,
    constants: &mut Vec<Text>,
) -> Result<(), Malformed> {
    const DEEPEST: usize = 64;
    match cursor.take(1)? {
        _ if depth > DEEPEST => return Err(Malformed("its annotations are nested too deeply")),
        b"e" => constants.push(pool.text(cursor.u32()? as u16)?),
        b"@" => read_annotation(cursor, pool, depth, constants)?,
        b"[" => (0..cursor.u16()?).try_for_each(|_| read_element_value(cursor, pool, depth + 1, constants))?,
        _ => _ = cursor.u16()?,
    }
    Ok(())
}

fn read_inner_class(cursor: &mut Cursor, pool: &Pool) -> Result<InnerClass, Malformed> {
    Ok(InnerClass {
        name: pool.name(cursor.u16()?)?,
        outer: optional(cursor.u16()?, |index| pool.name(index))?,
        simple_name: optional(cursor.u16()?, |index| pool.text(index))?,
        flags: Flags(cursor.u16()?),
    })
}

fn read_component(cursor: &mut Cursor, pool: &Pool) -> Result<RecordComponent, Malformed> {
    let mut component =
        RecordComponent { name: pool.text(cursor.u16()?)?, descriptor: pool.text(cursor.u16()?)?, signature: None };
    read_attributes(cursor, pool, |name, body| {
        if name == b"Signature" {
            component.signature = Some(pool.text(body.u16()?)?);
        }
        Ok(())
    })?;
    Ok(component)
}

fn read_module(cursor: &mut Cursor, pool: &Pool) -> Result<ModuleInfo, Malformed> {
    const TRANSITIVE: Flags = Flags(0x0020);
    let name = pool.name(cursor.u16()?)?;
    let _flags_and_version = cursor.u32()?;
    let requires = cursor.table(|cursor| {
        let module = pool.name(cursor.u16()?)?;
        let is_transitive = Flags(cursor.u16()?).has(TRANSITIVE);
        let _version = cursor.u16()?;
        Ok(Requires { module, is_transitive })
    })?;
    let exports = cursor.table(|cursor| {
        let package = pool.name(cursor.u16()?)?;
        let _flags = cursor.u16()?;
        Ok(Exports { package, to: read_names(cursor, pool)? })
    })?;
    Ok(ModuleInfo { name, requires, exports })
}
