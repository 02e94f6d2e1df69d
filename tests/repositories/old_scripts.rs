//! Edit scripts as earlier releases printed them.

use crate::sandbox::Sandbox;

const JAM: &str = "\
class Jam extends Exception {
    /**
     * Like {@link clear(int)}.
     * @return a {@link Jam}
     * @throws Jam always
     */
    Jam clear(int tries) throws Jam { throw this; }
}
";

const RENAME_IN_0_1_0: &str = r#"jrefactor 0.1.0
file 0 20bd071859fbd15b Jam.java
replace 0:[2,0,7,0,0,0,0,0] "Snag"
replace 0:[2,0,7,0,0,1,0,0] "Snag"
replace 0:[2,0,7,0,3,0] "Snag"
replace 0:[2,0,7,0,7,0,0] "Snag"
replace 0:[2,0,2] "Snag"
replace file 0 beside 0 "" "Snag"
"#;

#[test]
fn paths_into_doc_comments_mean_what_they_meant() {
    let sandbox = Sandbox::with(&[("Jam.java", JAM), ("../script", RENAME_IN_0_1_0)]);
    sandbox.run("edit ../script --write", 0);
    assert_eq!(sandbox.read("Snag.java"), JAM.replace("Jam", "Snag"));
}
