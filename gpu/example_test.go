package gpu_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/model"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// An epidemic on a lattice, with a lockdown after 30 steps. It prints the same on any back end.
func Example() {
	backend, err := gpu.New(gpu.Options{})
	if err != nil {
		backend = cpu.New(cpu.Options{})
	}
	defer func() { check(backend.Close()) }()
	simulation, err := backend.Open(&model.Scenario{
		Model: "lattice", Width: 256, Height: 256, Seed: new(int64(1)),
		Parameters: map[string]float64{"beta": 0.5, "gamma": 0.2},
	})
	check(err)
	defer func() { check(simulation.Close()) }()

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	check(simulation.Advance(ctx, 30))
	check(simulation.Set("beta", 0.05))
	check(simulation.Advance(ctx, 10))
	state, err := simulation.State()
	check(err)
	fmt.Println(simulation.Counts(), state.Cells[128*state.Width+128])
	// Output:
	// map[I:56 R:1129 S:64351] 2
}
