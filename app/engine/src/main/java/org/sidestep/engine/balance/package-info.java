/**
 * The {@code balanced} scheme: a search over trees and backups for the least weighted sum of peak
 * utilisations, in the normal state and in every failure state.
 */
package org.sidestep.engine.balance;
