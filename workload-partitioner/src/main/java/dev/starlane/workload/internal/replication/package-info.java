/** Space-adaptive replication of border triples (Al-Ghezi and Wiese, 2018). */
@NullMarked
package dev.starlane.workload.internal.replication;

import org.jspecify.annotations.NullMarked;
