/** Stage 4: takes the switches through those steps, and works round what they refuse. */
package org.sidestep.engine.control.apply;
