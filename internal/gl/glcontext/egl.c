//go:build cgo && (linux || freebsd)

// libEGL is opened at run time, so that the program starts on a machine without it.
#include <dlfcn.h>
#include <stddef.h>
#include <stdint.h>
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
    RESET_NOTIFICATION_STRATEGY = 0x31BD,
    LOSE_CONTEXT_ON_RESET = 0x31BF,
    DRM_DEVICE_FILE = 0x3233,
    CUDA_DEVICE = 0x323A,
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
static unsigned (*queryDeviceAttribute)(void *, int, intptr_t *);

int epigpuLoadEGL(void) {
    void *library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
    if (!library) return 0;
    getProcAddress = dlsym(library, "eglGetProcAddress");
    if (!getProcAddress) return 0;

    // These are extensions, which may be missing.
    getPlatformDisplay = getProcAddress("eglGetPlatformDisplayEXT");
    queryDevices = getProcAddress("eglQueryDevicesEXT");
    queryDeviceString = getProcAddress("eglQueryDeviceStringEXT");
    queryDeviceAttribute = getProcAddress("eglQueryDeviceAttribEXT");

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

static int hasExtension(void *device, const char *name) {
    const char *extensions = queryDeviceString(device, EXTENSIONS);
    return extensions && strstr(extensions, name);
}

int epigpuHardwareDevices(void **devices, int most) {
    if (!queryDevices || !queryDeviceString) return 0;
    int found = 0;
    if (!queryDevices(most, devices, &found)) return 0;
    int kept = 0;
    for (int i = 0; i < found; i++) {
        if (!hasExtension(devices[i], "EGL_MESA_device_software")) {
            devices[kept] = devices[i];
            kept++;
        }
    }
    return kept;
}

const char *epigpuDeviceNode(void *device) {
    return hasExtension(device, "EGL_EXT_device_drm") ? queryDeviceString(device, DRM_DEVICE_FILE) : NULL;
}

int epigpuCUDANumber(void *device) {
    if (!hasExtension(device, "EGL_NV_device_cuda")) return NOT_NVIDIA;
    intptr_t number = NOT_IN_CUDA;
    if (!queryDeviceAttribute || !queryDeviceAttribute(device, CUDA_DEVICE, &number) || number < 0) return NOT_IN_CUDA;
    return (int)number;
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
    const int notifying[] = {RESET_NOTIFICATION_STRATEGY, LOSE_CONTEXT_ON_RESET,
                             MAJOR_VERSION, 4, MINOR_VERSION, 3, PROFILE_MASK, CORE_PROFILE_BIT, NONE};
    const int *plain = notifying + 2;
    void *config = NULL;
    int configs = 0;
    if (!bindAPI(OPENGL_API)) return NULL;
    unsigned chosen = chooseConfig(display, wanted, &config, 1, &configs);
    if (!chosen || configs == 0) config = NULL; // A context that draws nothing can do without a configuration.
    void *context = createContext(display, config, NULL, notifying);
    return context ? context : createContext(display, config, NULL, plain);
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
