enum { PLATFORM_DEVICE = 0x313F, PLATFORM_SURFACELESS = 0x31DD };

int epigpuLoadEGL(void);
int epigpuHardwareDevices(void **devices, int most);
void *epigpuOpenDisplay(unsigned platform, void *device);
void *epigpuCreateContext(void *display);
int epigpuMakeCurrent(void *display, void *context);
void *epigpuProcAddress(const char *name);
void epigpuDestroyContext(void *display, void *context);
