package dev.starlane.cost.internal;

/** The three summands of both cost models. The wire format numbers these in order. */
public enum CostTerm {
    CPU,
    MESSAGES,
    BYTES
}
