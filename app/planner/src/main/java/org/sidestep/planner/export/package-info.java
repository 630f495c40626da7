/** Writes networks, demands and rules in the forms that other tools, and our readers, take. */
package org.sidestep.planner.export;
