/** Results as CSV, Markdown and charts. */
@NullMarked
package dev.starlane.experiments.internal.report;

import org.jspecify.annotations.NullMarked;
