//go:build cgo

package main

// A Windows laptop with two GPUs gives a program the integrated one, unless it exports these symbols with the value 1.

/*
__declspec(dllexport) unsigned long NvOptimusEnablement = 1;
__declspec(dllexport) int AmdPowerXpressRequestHighPerformance = 1;
*/
import "C"
