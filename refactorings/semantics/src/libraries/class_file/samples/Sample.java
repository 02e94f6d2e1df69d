// The class files here come from `javac --release 17 -g:none *.java`.
package p;

public sealed interface Sample<T extends Comparable<T>> {
    long BIG = 1L << 40;
    char LETTER = 'a';
    String TEXT = "\0é😀";

    <E extends Exception> T[] pick(java.util.List<? super T> from, int... places) throws E, java.io.IOException;

    record Pair(String name, java.util.List<?> rest) implements Sample<String> {
        public <E extends Exception> String[] pick(java.util.List<? super String> from, int... places) {
            return null;
        }
    }

    @interface Mark {
        int value() default 1;

        int other();
    }
}
