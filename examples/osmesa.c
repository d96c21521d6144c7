/* Draws a triangle into memory, and writes it to triangle.ppm.
 *
 *     export PKG_CONFIG_PATH="$(ferrogl libdir)/pkgconfig"
 *     cc examples/osmesa.c $(pkg-config --cflags --libs osmesa) && ./a.out */
#include <GL/osmesa.h>
#include <stdio.h>

enum { SIZE = 256 };

int main(void) {
    static GLubyte pixels[SIZE][SIZE][3];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGB, NULL);
    if (!OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIZE, SIZE)) return 1;
    OSMesaPixelStore(OSMESA_Y_UP, 0); /* Image files start with the top row. */

    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, 0), glVertex2f(-0.9f, -0.8f);
    glColor3f(0, 1, 0), glVertex2f(0.9f, -0.8f);
    glColor3f(0, 0, 1), glVertex2f(0, 0.8f);
    glEnd();
    glFinish(); /* Now the picture is in `pixels`. */

    FILE *file = fopen("triangle.ppm", "wb");
    if (!file) return perror("triangle.ppm"), 1;
    fprintf(file, "P6 %d %d 255\n", SIZE, SIZE);
    fwrite(pixels, sizeof pixels, 1, file);
    printf("%s drew triangle.ppm\n", glGetString(GL_RENDERER));
    OSMesaDestroyContext(context);
    return fclose(file) != 0;
}
