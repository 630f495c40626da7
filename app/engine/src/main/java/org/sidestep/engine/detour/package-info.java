/**
 * Congestion detours as OpenFlow allows them. The papers move each packet that meets a full queue;
 * a switch cannot branch on queue depth, so this moves slices of flows on the evidence of counters.
 */
package org.sidestep.engine.detour;
