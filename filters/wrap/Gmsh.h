// Gmsh as the core's mesher. It runs as a child process, because as a library it changes the host's locale
// and threads, and can crash it. It reads only numbers from us, in a private folder that is removed
// afterwards.
#ifndef isolith_Gmsh_h
#define isolith_Gmsh_h

#include <isolith/wrap.h>

#include <string>
#include <vector>

namespace isolith
{

class Gmsh
{
public:
    // Throws if the program is neither where ISOLITH_GMSH says nor on the PATH.
    Gmsh();

    // An iso_mesher, whose user is a Gmsh.
    static iso_status Fill(void *gmsh, const iso_fill_request *request, iso_context *context,
                           iso_fill_result *result);

private:
    void Run(const iso_fill_request &request, iso_context *context);

    std::string Program;
    std::vector<double> Points;
    std::vector<int32_t> Tetrahedra;
};

} // namespace isolith

#endif
