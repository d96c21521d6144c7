/* A GL_NEAREST texture drawn one to one keeps every row and column, even when all its samples fall on texel edges. */
#include "textures.h"

/* Draws a texture whose red and green count its columns and rows, with its corner at (x, y) in the window. */
static void check_placed_at(float x, float y, int width, int height) {
    static GLubyte texels[40][40][4], found[TEST_SIZE][TEST_SIZE][4];
    for (int row = 0; row < height; row++)
        for (int column = 0; column < width; column++) memcpy(texels[row][column], BYTES(column, row, 255, 255), 4);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 40);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        int s = corner == 1 || corner == 2, t = corner >= 2;
        glTexCoord2f(s, t);
        glVertex2f(x + s * width, y + t * height);
    }
    glEnd();
    glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, found);

    int wrong = 0;
    for (int row = 0; row < height; row++)
        for (int column = 0; column < width; column++) wrong += memcmp(found[(int)y + row][(int)x + column], texels[row][column], 4) != 0;
    CHECK_THAT(wrong == 0, "%d texels of %d x %d are out of place at (%g, %g)", wrong, width, height, x, y);
}

TEST(no_row_or_column_is_dropped_or_doubled) {
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    glOrtho(0, TEST_SIZE, 0, TEST_SIZE, -1, 1);
    for (int size = 3; size <= 40; size++) {
        for (int place = 0; place < 24; place += 5) {
            check_placed_at(place, place + 0.5f, 43 - size, size);
            check_placed_at(place + 0.5f, 23 - place, size, 13);
            check_placed_at(place + 0.5f, size % 20 + 0.5f, size, size);
        }
    }
}
