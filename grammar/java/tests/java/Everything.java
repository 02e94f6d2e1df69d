/* A licence. */
package com.acme;

import static java.util.Objects.requireNonNull;
import static java.lang.Math.*;
import module java.sql;;
import java.util.*; // all of it
import java.util.function.Function;

/**
 * One of each construct: see {@link Map.Entry#getKey()} and {@code @param nothing}.
 *
 * @param <T> what is held, such as a {@linkplain String text}
 * @see #generic(Object, int[], String...)
 */
@SuppressWarnings({"unchecked", "rawtypes",})
public sealed class Everything<T extends Comparable<T> & Cloneable> extends Object implements Runnable permits Leaf {
    @interface Note { String value() default "none"; int[] counts() default {1, 2}; }

    enum Tide implements Cloneable {
        /** The first constant has its doc before the list begins. */
        LOW, // first
        @Note(value = "x") HIGH(1) { int depth() { return 2; } },;

        Tide() {}
        Tide(int depth) { this(); }
    }

    record Pair<A, B>(A first, B... rest) {
        Pair { requireNonNull(first); }
    }

    interface Shape extends Cloneable, Runnable { default int sides()[] { int[] n = {3}; return n; } }

    static final long BITS = 0xFF_FFL | 0b1 << 2 >>> 1 >> 0, OCTAL = 017;
    double ratios[] = {1., .5e-3, 0x1.8p1, 2f}, \u0061lone;
    char quote = '\'', letter = '\u0041';
    java.util.@Note Map<? extends T, ? super List<?>>[] maps;
    static { ; }

    <U> Everything(U seed) throws Exception { super(); }

    /// Markdown, with [List#size()] and `a[i]`.
    <U extends Number> @Note U generic(Everything<T> this, final U seed, int[] sizes, String... rest) {
        int record = 1, yield = 2, sealed = record < yield ? - -1 : + +1, permits = (int) -1.0;
        boolean[] tests = {record < yield, sealed > permits};
        outer:
        for (int i = 0, j; i < 3; i++, --record) {
            for (var item : rest) if (item == null) continue outer; else if (i > 1) break; else ;
            while ((i & 1) != 0) i >>>= 1; // halves
            do i += 2; while (false);
        }
        for (record = 0, yield = 0; ; ) { break; }
        try (var in = open(); reader;) {
            assert in != null : "closed";
        } catch (final IllegalStateException | java.io.IOException error) {
            throw new RuntimeException(error /* cause */) { };
        } finally {
            synchronized (this) { Everything.this.<String>run(); }
        }
        switch (record) {
            case 1, 2:
                // falls through
            default:
                int local = (record);
        }
        Object result = switch ((Object) seed) {
            case Pair<?, ?>(String name, _) when (name.isEmpty()) -> (Runnable & Cloneable) () -> {};
            case Integer n when n > 0 ? true : false -> { yield (n); }
            case null, default -> throw new Error();
        };
        Function<Integer, Function<Integer, int[]>> make = a -> (var b) -> new int[a][b][].length > 0 ? new int[] {a} : null;
        Object[] references = {int[]::new, List<String>::size, this::run, super::toString, Pair::new, int.class, Map.Entry[].class};
        class Local { Object inner = Everything.this.new Inner<>(); }
        String text = """
            two "lines" \
              and "more\"""";
        return result instanceof final Number number && !(seed instanceof Comparable<?>) ? seed : null;
    }
}

non-sealed class Leaf extends Everything<Leaf> {}
