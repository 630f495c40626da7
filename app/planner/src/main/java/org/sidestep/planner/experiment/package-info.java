/** The papers' experiments, seeded so that every run gives the same figures. */
package org.sidestep.planner.experiment;
