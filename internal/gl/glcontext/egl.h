// These are EGL_PLATFORM_DEVICE_EXT and EGL_PLATFORM_SURFACELESS_MESA.
enum { PLATFORM_DEVICE = 0x313F, PLATFORM_SURFACELESS = 0x31DD };

// epigpuLoadEGL opens libEGL. It returns 0 if it cannot, and then no other function here may be called.
int epigpuLoadEGL(void);

// epigpuHardwareDevices writes at most so many devices, without software renderers, and returns their number.
int epigpuHardwareDevices(void **devices, int most);

// epigpuDeviceNode returns the path of a device's DRM node, or NULL.
const char *epigpuDeviceNode(void *device);

// epigpuCUDANumber returns the number that CUDA gives a device, or else one of these two.
enum { NOT_NVIDIA = -2, NOT_IN_CUDA = -1 };
int epigpuCUDANumber(void *device);

// epigpuOpenDisplay returns an initialized display, or NULL.
void *epigpuOpenDisplay(unsigned platform, void *device);

// epigpuCreateContext returns an OpenGL 4.3 core context, or NULL. If the driver can, it reports resets of the GPU.
void *epigpuCreateContext(void *display);

// epigpuMakeCurrent binds a context to the calling thread. It returns 0, or EGL's error code.
int epigpuMakeCurrent(void *display, void *context);

void *epigpuProcAddress(const char *name);
void epigpuDestroyContext(void *display, void *context);
