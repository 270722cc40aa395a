package equations

// SetSteps makes the solver count so many steps as taken, which would really take minutes.
func (t *Trajectory) SetSteps(steps int) { t.solver.Steps = steps }
