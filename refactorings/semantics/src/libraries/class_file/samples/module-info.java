module m.sample {
    requires transitive java.sql;
    exports p to java.logging;
}
