// A plain FM-index from sdsl-lite: a Huffman-shaped wavelet tree, every 32nd suffix sampled.
//
//     sdsl_fm build INDEX TEXT
//     sdsl_fm count|locate INDEX PATTERNS      (one pattern per line)

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include <sdsl/suffix_arrays.hpp>

using Clock = std::chrono::steady_clock;

static double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

int main(int argc, char** argv) {
    if (argc != 4) {
        std::cerr << "usage: sdsl_fm build|count|locate INDEX FILE\n";
        return 2;
    }
    const std::string operation = argv[1];
    sdsl::csa_wt<sdsl::wt_huff<>, 32, 64> index;
    if (operation == "build") {
        sdsl::construct(index, argv[3], 1);
        return sdsl::store_to_file(index, argv[2]) ? 0 : 1;
    }

    std::vector<std::string> patterns;
    std::ifstream lines(argv[3]);
    for (std::string line; std::getline(lines, line);) patterns.push_back(line);

    auto start = Clock::now();
    if (!sdsl::load_from_file(index, argv[2])) return 1;
    const double load = seconds_since(start);

    const bool counting = operation == "count";
    std::uint64_t hits = 0;
    start = Clock::now();
    for (const auto& pattern : patterns) {
        hits += counting ? sdsl::count(index, pattern.begin(), pattern.end())
                         : sdsl::locate(index, pattern.begin(), pattern.end()).size();
    }
    const double search = seconds_since(start);
    std::cout << "load=" << load << " search=" << search << " hits=" << hits << "\n";
}
