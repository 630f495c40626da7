/** What must outlive the controller. */
package org.sidestep.engine.store;
