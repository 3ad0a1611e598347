#include "formats/model/scan.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/io/text.h"

#define SAMPLE_BYTES 512
#define STRAY_BYTES 2 /* among them: some writers leave the NUL after a name */
#define MAX_DIGITS 19 /* that a 64-bit integer always holds */
#define MAX_COUNT 4e9
#define END_OF_FILE_MARK 0x1a /* that DOS programs append */

typedef struct {
    size_t width; /* bytes in a code unit */
    bool big_endian;
} encoding;

static uint32_t code_unit(const uint8_t *data, encoding code)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < code.width; i++)
        unit = unit << 8 | data[code.big_endian ? i : code.width - 1 - i];
    return unit;
}

/* With no byte-order mark, wide text still shows by starting with two ASCII characters. */
static encoding detect_encoding(const uint8_t *data, size_t size)
{
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < PYR_COUNT_OF(wide); i++) {
        if (size < 2 * wide[i].width)
            continue;
        uint32_t first = code_unit(data, wide[i]);
        uint32_t second = code_unit(data + wide[i].width, wide[i]);
        if (first == 0xfeff || (first >= '\t' && first < 0x7f && second >= '\t' && second < 0x7f))
            return wide[i];
    }
    return (encoding){1, false};
}

static bool append_utf8(pyr_bytes *text, uint32_t point)
{
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    if (point > 0x10ffff)
        point = '?';
    size_t length = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    uint8_t bytes[4];
    for (size_t i = length - 1; i > 0; i--, point >>= 6)
        bytes[i] = (uint8_t)(0x80 | (point & 0x3f));
    bytes[0] = (uint8_t)(leads[length] | point);
    return pyr_bytes_append(text, bytes, length);
}

static bool convert(const uint8_t *data, size_t size, encoding code, pyr_bytes *text)
{
    for (size_t at = 0; at + code.width <= size; at += code.width) {
        uint32_t point = code_unit(data + at, code);
        uint32_t next = at + 2 * code.width <= size ? code_unit(data + at + code.width, code) : 0;
        if (point >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            point = 0x10000 + ((point & 0x3ff) << 10 | (next & 0x3ff));
            at += code.width;
        }
        if (!append_utf8(text, point))
            return false;
    }
    return true;
}

static bool starts_with(const char *at, const char *end, const char *bytes)
{
    return (size_t)(end - at) >= strlen(bytes) && memcmp(at, bytes, strlen(bytes)) == 0;
}

bool pyr_scanner_open(pyr_scanner *scanner, const uint8_t *data, size_t size, pyr_bytes *storage,
                      pyr_error *error)
{
    encoding code = detect_encoding(data, size);
    if (code.width > 1) {
        if (!convert(data, size, code, storage))
            return pyr_no_memory(error);
        data = storage->items;
        size = storage->count;
    }
    const char *text = (const char *)data;
    *scanner = (pyr_scanner){.start = text, .at = text, .end = text + size};
    if (starts_with(text, scanner->end, "\xef\xbb\xbf"))
        scanner->at += 3;
    return true;
}

bool pyr_scan_is_text(const pyr_scanner *scanner)
{
    int strays = 0;
    for (const char *at = scanner->at; at < scanner->end && at - scanner->at < SAMPLE_BYTES; at++)
        strays += (uint8_t)*at < '\t';
    return strays <= STRAY_BYTES;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/* The length of a backslash with the line ending that it hides, or 0. */
static size_t continuation_length(const char *at, const char *end)
{
    const char *after = at + 1;
    while (after < end && (*after == ' ' || *after == '\t'))
        after++;
    if (after == end || !ends_line(*after))
        return 0;
    return (size_t)(after - at) + (starts_with(after, end, "\r\n") ? 2 : 1);
}

/* How many bytes at this place only part words. Files that were joined have marks inside. */
static inline size_t blank_length(const pyr_scanner *scanner, const char *at)
{
    switch ((uint8_t)*at) {
    case ' ':
    case '\t':
    case '\v':
    case '\f':
    case '\0':
    case END_OF_FILE_MARK:
        return 1;
    case '\\':
        return scanner->joins_lines ? continuation_length(at, scanner->end) : 0;
    case 0xc2:
        return starts_with(at, scanner->end, "\xc2\xa0") ? 2 : 0;
    case 0xef:
        return starts_with(at, scanner->end, "\xef\xbb\xbf") ? 3 : 0;
    default:
        return 0;
    }
}

static bool starts_comment(const pyr_scanner *scanner, char c)
{
    return c == '#' && scanner->has_comments;
}

static void skip_blanks(pyr_scanner *scanner)
{
    const char *at = scanner->at;
    for (size_t length; at < scanner->end && (length = blank_length(scanner, at)) > 0;)
        at += length;
    if (at < scanner->end && starts_comment(scanner, *at))
        while (at < scanner->end && !ends_line(*at))
            at++;
    scanner->at = at;
}

pyr_word pyr_scan_word(pyr_scanner *scanner)
{
    skip_blanks(scanner);
    const char *first = scanner->at, *at = first;
    while (at < scanner->end && !ends_line(*at) && !starts_comment(scanner, *at) &&
           blank_length(scanner, at) == 0)
        at++;
    scanner->at = at;
    return (pyr_word){first, (size_t)(at - first)};
}

bool pyr_scan_seek(pyr_scanner *scanner)
{
    for (skip_blanks(scanner); scanner->at < scanner->end; skip_blanks(scanner)) {
        if (!ends_line(*scanner->at))
            return true;
        scanner->at++;
    }
    return false;
}

pyr_word pyr_scan_next(pyr_scanner *scanner)
{
    pyr_scan_seek(scanner);
    return pyr_scan_word(scanner);
}

pyr_word pyr_scan_rest(pyr_scanner *scanner)
{
    pyr_word all = pyr_scan_word(scanner);
    for (pyr_word word = all; word.size > 0; word = pyr_scan_word(scanner))
        all.size = (size_t)(word.text - all.text) + word.size;
    return all;
}

bool pyr_word_is(pyr_word word, const char *keyword)
{
    for (size_t i = 0; i < word.size; i++) {
        char c = word.text[i];
        if (!keyword[i] || (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) != keyword[i])
            return false;
    }
    return !keyword[word.size];
}

/* The number digits·10^exponent. */
typedef struct {
    uint64_t digits;
    int significant; /* how many digits that is, from the first that is not 0 */
    long exponent;
    bool any;
} decimal;

static bool is_digit(const char *at, const char *end)
{
    return at < end && *at >= '0' && *at <= '9';
}

static const char *read_digits(const char *at, const char *end, bool fraction, decimal *number)
{
    for (; is_digit(at, end); at++) {
        number->any = true;
        if (number->significant < MAX_DIGITS) {
            number->digits = 10 * number->digits + (uint64_t)(*at - '0');
            number->significant += number->digits > 0;
            number->exponent -= fraction;
        } else {
            number->exponent += !fraction;
        }
    }
    return at;
}

static const char *read_sign(const char *at, const char *end, bool *negative)
{
    bool typeset = starts_with(at, end, "\xe2\x88\x92");
    *negative = typeset || (at < end && *at == '-');
    return typeset ? at + 3 : *negative || (at < end && *at == '+') ? at + 1 : at;
}

static const char *read_exponent(const char *at, const char *end, decimal *number)
{
    if (at == end || (*at != 'e' && *at != 'E'))
        return at;
    bool negative;
    long power = 0;
    at = read_sign(at + 1, end, &negative);
    number->any &= is_digit(at, end);
    for (; is_digit(at, end); at++)
        power = power < 100000 ? 10 * power + (*at - '0') : power;
    number->exponent += negative ? -power : power;
    return at;
}

/* One operation on two exact doubles rounds correctly (Clinger 1990), and covers nearly every
 * number in a model. The rest go to strtod in a form with no decimal mark, which no locale alters.
 */
static double decimal_value(decimal number)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number.digits < (uint64_t)1 << 53 && labs(number.exponent) < (long)PYR_COUNT_OF(powers))
        return number.exponent < 0 ? (double)number.digits / powers[-number.exponent]
                                   : (double)number.digits * powers[number.exponent];
    char text[48];
    snprintf(text, sizeof text, "%llue%ld", (unsigned long long)number.digits, number.exponent);
    return strtod(text, NULL);
}

bool pyr_word_number(pyr_scanner *scanner, pyr_word word, double *number, pyr_error *error)
{
    const char *end = word.text + word.size;
    if (word.size > 1 && end[-1] == ',')
        end--;
    bool negative;
    char mark = 0;
    decimal parsed = {0};
    const char *at = read_digits(read_sign(word.text, end, &negative), end, false, &parsed);
    if (at < end && (*at == '.' || *at == ',')) {
        mark = *at;
        at = read_digits(at + 1, end, true, &parsed);
    }
    at = read_exponent(at, end, &parsed);
    *number = negative ? -decimal_value(parsed) : decimal_value(parsed);
    if (at != end || !parsed.any || !isfinite(*number))
        return pyr_scan_unexpected(word, "a finite number", error);

    /* Among decimal points, 1,234 might be a thousand and more. */
    if (mark && scanner->decimal_mark && mark != scanner->decimal_mark)
        return pyr_scan_unexpected(word,
                                   mark == ',' ? "a number with a decimal point like those before"
                                               : "a number with a decimal comma like those before",
                                   error);
    if (mark)
        scanner->decimal_mark = mark;
    return true;
}

bool pyr_scan_number(pyr_scanner *scanner, double *number, pyr_error *error)
{
    return pyr_word_number(scanner, pyr_scan_word(scanner), number, error);
}

bool pyr_scan_count(pyr_scanner *scanner, size_t *count, pyr_error *error)
{
    double number;
    pyr_word word = pyr_scan_word(scanner);
    *count = 0;
    if (!pyr_word_number(scanner, word, &number, NULL) || number < 0 || number > MAX_COUNT ||
        number != floor(number))
        return pyr_scan_unexpected(word, "a count", error);
    *count = (size_t)number;
    return true;
}

bool pyr_scan_unexpected(pyr_word word, const char *wanted, pyr_error *error)
{
    if (word.size == 0)
        return pyr_fail(error, "%s is missing", wanted);
    char shown[40];
    pyr_clean_text(shown, sizeof shown, word.text, word.size);
    return pyr_fail(error, "expected %s, not \"%s\"", wanted, shown);
}

bool pyr_scan_blame(const pyr_scanner *scanner, pyr_error *error)
{
    size_t line = 1;
    for (const char *at = scanner->start; at < scanner->at; at++)
        line += ends_line(*at) && !starts_with(at, scanner->end, "\r\n");
    pyr_scanner rest = *scanner;
    if (pyr_scan_seek(&rest))
        return pyr_fail_in(error, "line %zu", line);
    return pyr_fail_in(error, "line %zu, where the file ends or is cut off", line);
}
