/**
 * Reads topologies, demands, LSPs and settings. One class decodes the bytes and one tells the
 * format. A parser per format turns the text into entries or rows, which know their places, and one
 * class for each kind of file gives them their meaning, alike for all formats.
 */
package org.sidestep.planner.read;
