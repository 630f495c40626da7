/**
 * Fault Tolerant Load Balancing Routing: admits a request on a primary and a disjoint backup path,
 * with backup bandwidth shared between paths that cannot fail together. Equation numbers are those
 * of the FTLBR paper.
 */
package org.sidestep.engine.ftlbr;
