package main

import "os"

// Even a dry run asks scontrol. An empty configuration keeps the tests, and the commands that they start,
// from the machine's own cluster and from searching the network for one.
func init() {
	if os.Getenv(ownSlurm) == "" {
		_ = os.Setenv("SLURM_CONF", os.DevNull) // the name is a valid one
	}
}

// ownSlurm is set by the tests that have started a Slurm of their own.
const ownSlurm = "TEST_OWN_SLURM"
