// This file gives the invocations of a dispatch the strips of many runs, whose lattices lie side by side in the textures.
// strip.glsl includes it. A row of work groups takes one run, so all that is the run's own is uniform in a work group.
// In a packed batch, which suits a software driver, the strips of all runs simply follow each other.

// An Entry is a run that has not ended, as far as the host knows. Its tallies are so many words into those of a step.
struct Entry {
    ivec2 origin;
    uvec2 seed;
    uint run;
    int tallyColumn, firstThreshold;
};
layout(std430, binding = 1) restrict readonly buffer Entries { Entry entries[]; };
layout(location = 2) uniform uvec2 entryRange; // This dispatch has the entries x..y-1.

int firstThreshold; // The probabilities of the run's trials start here.

bool hadInfected();

// findStrip gives the invocation its strip of its run. If that has ended, the strip has no rows, so that the run's last
// cells stay where they are, and its tallies stay 0.
void findStrip() {
    uint strip = gl_GlobalInvocationID.x;
    uint number = gl_WorkGroupID.y;
#if PACKED
    uint strips = stripsAcross() * uint((band.y + band.z - 1) / band.z);
    number = strip / strips;
    strip -= number * strips;
#endif
    Entry entry = entries[min(entryRange.x + number, entryRange.y - 1u)];
    origin = entry.origin;
    seed = entry.seed;
    run = entry.run;
    firstTally = pass.x + entry.tallyColumn;
    firstThreshold = entry.firstThreshold;
    bool isIdle = entryRange.x + number >= entryRange.y || lattice.untilEnd && !hadInfected();
    setStripOfBand(strip, isIdle ? 0 : band.y);
}
