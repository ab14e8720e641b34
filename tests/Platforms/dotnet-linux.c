/* Stands in for the dotnet command, which no NuGet pack has. Like it, this only hands its arguments to hostfxr. */
#include <dlfcn.h>

typedef int (*Start)(int count, char **words, const char *host, const char *root, const char *app);

int main(int count, char **words)
{
    void *library = dlopen("/dotnet/host/fxr/" PATCH "/libhostfxr.so", RTLD_LAZY);
    Start start = library ? (Start)dlsym(library, "hostfxr_main_startupinfo") : 0;
    return start ? start(count, words, "/dotnet/dotnet", "/dotnet/", "/dotnet/dotnet.dll") : 127;
}
