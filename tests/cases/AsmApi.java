package org.springframework.cglib.core;

/** Takes the place of the class in Debian's Spring, which asks for a later ASM than Spring has, and so makes no proxy. */
final class AsmApi {
    private static final int ASM_6 = 6 << 16;

    static int value() {
        return ASM_6;
    }
}
