/** Stage 3: turns what is wanted into tables, rules and the steps of an update. */
package org.sidestep.engine.control.compile;
