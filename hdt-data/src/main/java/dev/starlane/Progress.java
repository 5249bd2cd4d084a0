package dev.starlane;

/** Hears how a long piece of work is going. Calls may come from several threads, but never two at once. */
public interface Progress {
    /** Ignores everything. */
    Progress NONE = new Progress() {};

    /**
     * Reports the current phase, often and cheaply.
     *
     * @param phase a few words for the user, such as "Reading data.nt"
     * @param done how much of the phase is done, in the unit of {@code total}; in bytes if that is unknown
     * @param total the size of the phase, or 0 if unknown
     */
    default void update(String phase, long done, long total) {}

    /** Reports, in one line, something that the user should know but that does not stop the work. */
    default void warn(String message) {}
}
