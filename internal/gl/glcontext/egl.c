//go:build cgo && (linux || freebsd)

// libEGL is opened at run time, so that the program starts on a machine without it.
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

#include "egl.h"

// These are the constants of EGL, without their prefix, so that the build needs no EGL headers.
enum {
    NONE = 0x3038,
    SURFACE_TYPE = 0x3033,
    PBUFFER_BIT = 1,
    RENDERABLE_TYPE = 0x3040,
    OPENGL_BIT = 8,
    EXTENSIONS = 0x3055,
    OPENGL_API = 0x30A2,
    MAJOR_VERSION = 0x3098,
    MINOR_VERSION = 0x30FB,
    PROFILE_MASK = 0x30FD,
    CORE_PROFILE_BIT = 1,
};

static void *(*getProcAddress)(const char *);
static int (*getError)(void);
static unsigned (*initialize)(void *, int *, int *);
static unsigned (*bindAPI)(unsigned);
static unsigned (*chooseConfig)(void *, const int *, void **, int, int *);
static void *(*createContext)(void *, void *, void *, const int *);
static unsigned (*makeCurrent)(void *, void *, void *, void *);
static unsigned (*destroyContext)(void *, void *);
static unsigned (*releaseThread)(void);
static void *(*getPlatformDisplay)(unsigned, void *, const int *);
static unsigned (*queryDevices)(int, void **, int *);
static const char *(*queryDeviceString)(void *, int);

int epigpuLoadEGL(void) {
    void *library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
    if (!library) return 0;
    getProcAddress = dlsym(library, "eglGetProcAddress");
    if (!getProcAddress) return 0;

    // These are extensions, which may be missing.
    getPlatformDisplay = getProcAddress("eglGetPlatformDisplayEXT");
    queryDevices = getProcAddress("eglQueryDevicesEXT");
    queryDeviceString = getProcAddress("eglQueryDeviceStringEXT");

    getError = dlsym(library, "eglGetError");
    initialize = dlsym(library, "eglInitialize");
    bindAPI = dlsym(library, "eglBindAPI");
    chooseConfig = dlsym(library, "eglChooseConfig");
    createContext = dlsym(library, "eglCreateContext");
    makeCurrent = dlsym(library, "eglMakeCurrent");
    destroyContext = dlsym(library, "eglDestroyContext");
    releaseThread = dlsym(library, "eglReleaseThread");
    return getError && initialize && bindAPI && chooseConfig && createContext && makeCurrent && destroyContext &&
           releaseThread;
}

int epigpuHardwareDevices(void **devices, int most) {
    if (!queryDevices || !queryDeviceString) return 0;
    int found = 0;
    if (!queryDevices(most, devices, &found)) return 0;
    int kept = 0;
    for (int i = 0; i < found; i++) {
        const char *extensions = queryDeviceString(devices[i], EXTENSIONS);
        int software = extensions && strstr(extensions, "EGL_MESA_device_software");
        if (!software) {
            devices[kept] = devices[i];
            kept++;
        }
    }
    return kept;
}

void *epigpuOpenDisplay(unsigned platform, void *device) {
    if (!getPlatformDisplay) return NULL;
    void *display = getPlatformDisplay(platform, device, NULL);
    if (!display) return NULL;
    if (!initialize(display, NULL, NULL)) return NULL;
    return display;
}

void *epigpuCreateContext(void *display) {
    const int wanted[] = {SURFACE_TYPE, PBUFFER_BIT, RENDERABLE_TYPE, OPENGL_BIT, NONE};
    const int version[] = {MAJOR_VERSION, 4, MINOR_VERSION, 3, PROFILE_MASK, CORE_PROFILE_BIT, NONE};
    void *config = NULL;
    int configs = 0;
    if (!bindAPI(OPENGL_API)) return NULL;
    unsigned chosen = chooseConfig(display, wanted, &config, 1, &configs);
    if (!chosen || configs == 0) config = NULL; // A context that draws nothing can do without a configuration.
    return createContext(display, config, NULL, version);
}

int epigpuMakeCurrent(void *display, void *context) {
    return makeCurrent(display, NULL, NULL, context) ? 0 : getError();
}

void *epigpuProcAddress(const char *name) { return getProcAddress(name); }

void epigpuDestroyContext(void *display, void *context) {
    makeCurrent(display, NULL, NULL, NULL);
    destroyContext(display, context);
    releaseThread();
}
