//! A `.lens` file, a source term and an edit script, separated by `%%`.
#![no_main]

use retentive_lens::Program;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.split("%%");
    let [rules, source, script] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let Ok(program) = Program::parse(rules) else { return };
    let lens = program.lens();
    let Ok(source) = lens.read_source(source) else { return };
    let Ok(mut view) = lens.get(&source) else { return };
    assert_eq!(view.put().unwrap(), source, "an unchanged view gives its source back");
    if view.run_script(script).is_ok()
        && let Ok(edited) = view.put()
    {
        assert_eq!(lens.get(&edited).unwrap().term(), view.term(), "the new source has the edited view");
    }
});
